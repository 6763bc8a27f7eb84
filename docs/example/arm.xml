<!-- An arm of five joints that holds a glass, with a force sensor in its wrist. arm_pours.py makes the two meshes. -->
<mujoco model="pouring arm">
  <option timestep="0.001" integrator="implicitfast"/>
  <statistic center="0.25 0 0.15" extent="0.6"/>
  <default>
    <joint armature="0.02"/>
    <geom rgba="0.88 0.88 0.86 1" density="900"/>
    <position kp="400" dampratio="1"/>
    <default class="motor">
      <geom type="cylinder" rgba="0.9 0.4 0.08 1"/>
    </default>
    <default class="grip">
      <geom type="box" rgba="0.12 0.12 0.13 1"/>
    </default>
    <default class="glass">
      <geom type="mesh" rgba="0.9 0.95 1 0.25" mass="0.12"/>
    </default>
  </default>
  <asset>
    <mesh name="glass" file="glass.obj"/>
    <mesh name="bowl" file="bowl.obj"/>
  </asset>
  <worldbody>
    <light pos="0.5 -0.5 1.5" dir="-0.3 0.3 -1"/>
    <camera name="front" pos="0.94 0.44 0.385" xyaxes="-0.55 0.83 0 -0.27 -0.18 0.95" fovy="30"/>
    <geom name="table" type="plane" size="1 1 0.1" rgba="0.5 0.53 0.57 1"/>
    <body name="bowl" pos="0.38 0.035 0">
      <geom class="glass" mesh="bowl"/>
    </body>
    <body name="base" gravcomp="1">
      <joint name="waist" axis="0 0 1"/>
      <geom class="grip" type="cylinder" size="0.05 0.012" pos="0 0 0.014"/>
      <geom type="cylinder" size="0.034 0.03" pos="0 0 0.056"/>
      <body name="upper arm" pos="0 0 0.1" gravcomp="1">
        <joint name="shoulder" axis="0 1 0"/>
        <geom class="motor" size="0.032 0.04" euler="90 0 0"/>
        <geom type="capsule" size="0.022" fromto="0 0 0 0.06 0 0.18"/>
        <body name="forearm" pos="0.06 0 0.18" gravcomp="1">
          <joint name="elbow" axis="0 1 0"/>
          <geom class="motor" size="0.027 0.032" euler="90 0 0"/>
          <geom type="capsule" size="0.018" fromto="0 0 0 0.18 0 -0.12"/>
          <body name="wrist" pos="0.18 0 -0.12" gravcomp="1">
            <joint name="pitch" axis="0 1 0"/>
            <geom class="motor" size="0.021 0.025" euler="90 0 0"/>
            <geom type="capsule" size="0.015" fromto="0 0 0 0.05 0 0"/>
            <body name="hand" pos="0.06 0 0">
              <joint name="roll" axis="-1 0 0"/>
              <site name="wrist"/>
              <geom class="motor" size="0.022 0.008" euler="0 90 0"/>
              <geom class="grip" size="0.007 0.046 0.009" pos="0.016 0 0"/>
              <geom class="grip" size="0.036 0.004 0.008" pos="0.056 0.038 0"/>
              <geom class="grip" size="0.036 0.004 0.008" pos="0.056 -0.038 0"/>
              <body name="glass" pos="0.08 0 -0.04">
                <geom class="glass" mesh="glass"/>
              </body>
            </body>
          </body>
        </body>
      </body>
    </body>
  </worldbody>
  <actuator>
    <position joint="waist"/>
    <position joint="shoulder"/>
    <position joint="elbow"/>
    <position joint="pitch"/>
    <position name="roll" joint="roll" kp="60"/>
  </actuator>
  <sensor>
    <force name="wrist" site="wrist"/>
  </sensor>
</mujoco>
