<?xml version="1.0"?>
<!-- A rail, a turning joint, its mimic, and a side branch. -->
<robot name="arm">
  <link name="a"/>
  <link name="b">
    <inertial>
      <origin xyz="0 0 0.1"/>
      <mass value="2.5"/>
      <inertia ixx="1" ixy="0" ixz="0" iyy="1" iyz="0" izz="1"/>
    </inertial>
  </link>
  <link name="c"/>
  <link name="tool0"/>
  <link name="side"/>
  <joint name="1" type="prismatic">
    <parent link="a"/><child link="b"/>
    <limit lower="-1.5" upper="1.5" effort="0" velocity="0.5"/>
  </joint>
  <joint name="2" type="continuous">
    <parent link="b"/><child link="c"/>
    <origin xyz="0.1 0 0.25" rpy="0 1.5 0"/>
    <axis xyz="0 0 -2"/>
  </joint>
  <joint name="3" type="continuous">
    <parent link="c"/><child link="tool0"/>
    <mimic joint="2" multiplier="-1" offset="0.1"/>
  </joint>
  <joint name="4" type="fixed"><parent link="b"/><child link="side"/></joint>
</robot>
