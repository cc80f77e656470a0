<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS 3.2.2 can crash, very rarely, in TypeLookupManager::notify_callbacks when it has asked
     another process for a message type. Our nodes never need that service, so this turns it off. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="no_type_lookup" is_default_profile="true">
    <rtps>
      <propertiesPolicy>
        <properties>
          <property>
            <name>fastdds.type_propagation</name>
            <value>disabled</value>
          </property>
        </properties>
      </propertiesPolicy>
    </rtps>
  </participant>
</profiles>
