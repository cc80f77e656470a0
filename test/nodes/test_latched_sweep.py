def test_a_latched_message_that_no_executor_noticed_is_delivered_once(probe):
    import rclpy
    from std_msgs.msg import String

    from fence_patrol.nodes.common.executors import LatchedSweep
    from fence_patrol.nodes.messages.basics import LATCHED

    space, heard = probe.node.get_namespace(), []
    unspun = rclpy.create_node('unspun', namespace=space, context=probe.node.context)
    for topic, quality in (('plain', 10), ('latched', LATCHED)):
        unspun.create_subscription(String, topic, lambda said: heard.append(said.data), quality)
    plain = probe.node.create_publisher(String, 'plain', 10)
    latched = probe.node.create_publisher(String, 'latched', LATCHED)
    sweep = LatchedSweep([unspun])
    for count, word in enumerate(('first', 'second'), 1):
        plain.publish(String(data='left to the executor'))
        latched.publish(String(data=word))
        probe.until(lambda count=count: sweep.tick() or len(heard) >= count)
    unspun.destroy_node()
    assert heard == ['first', 'second']
