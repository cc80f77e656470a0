rosbag2_bagfile_information:
  version: 5
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 1798055697721418225
  duration:
    nanoseconds: 155634184
  message_count: 26
  topics_with_message_count:
  - topic_metadata:
      name: /fence/path
      type: nav_msgs/msg/Path
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        1, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 1
  - topic_metadata:
      name: /fence/status
      type: std_msgs/msg/String
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        1, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 2
  - topic_metadata:
      name: /fence/state
      type: sensor_msgs/msg/JointState
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 12
  - topic_metadata:
      name: /fence/optimal_idleness
      type: std_msgs/msg/Float64
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 2
  - topic_metadata:
      name: /fence/deliveries
      type: diagnostic_msgs/msg/DiagnosticStatus
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 2
  - topic_metadata:
      name: /fence/poses
      type: geometry_msgs/msg/PoseArray
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 1
  - topic_metadata:
      name: /fence/markers
      type: visualization_msgs/msg/MarkerArray
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 1
  - topic_metadata:
      name: /diagnostics
      type: diagnostic_msgs/msg/DiagnosticArray
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 2
  - topic_metadata:
      name: /fence/idleness
      type: std_msgs/msg/Float64
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 1
  - topic_metadata:
      name: /fence/recent_idleness
      type: std_msgs/msg/Float64
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 1
  - topic_metadata:
      name: /fence/idleness_ratio
      type: std_msgs/msg/Float64
      serialization_format: cdr
      offered_qos_profiles: '- {history: 1, depth: 10, reliability: 1, durability:
        2, deadline: {sec: 9223372036, nsec: 854775807}, lifespan: {sec: 9223372036,
        nsec: 854775807}, liveliness: 1, liveliness_lease_duration: {sec: 9223372036,
        nsec: 854775807}, avoid_ros_namespace_conventions: false}'
    message_count: 1
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - lifted_0.mcap
  files:
  - path: lifted_0.mcap
    starting_time:
      nanoseconds_since_epoch: 1798055697721418225
    duration:
      nanoseconds: 155634184
    message_count: 26
