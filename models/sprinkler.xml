<?xml version="1.0"?>
<!--
  A made-up sprinkler system, as an Open-PSA fault tree. It shows each gate's dual (or is series, and is parallel,
  atleast is a vote), and a shared event: the mains feed both the detectors and the electric pump.
-->
<opsa-mef>
  <define-fault-tree name="Sprinkler">
    <define-gate name="NoWater">
      <or>
        <gate name="NoSignal"/>
        <gate name="NoPump"/>
        <basic-event name="Valve"/>
      </or>
    </define-gate>
    <define-gate name="NoSignal">
      <or>
        <atleast min="2">
          <basic-event name="Smoke"/>
          <basic-event name="Heat"/>
          <basic-event name="Flame"/>
        </atleast>
        <and>
          <basic-event name="Mains"/>
          <basic-event name="Battery"/>
        </and>
      </or>
    </define-gate>
    <define-gate name="NoPump">
      <and>
        <or>
          <basic-event name="Mains"/>
          <basic-event name="ElectricPump"/>
        </or>
        <basic-event name="DieselPump"/>
      </and>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="Smoke"><float value="0.02"/></define-basic-event>
    <define-basic-event name="Heat"><float value="0.02"/></define-basic-event>
    <define-basic-event name="Flame"><float value="0.02"/></define-basic-event>
    <define-basic-event name="Mains"><float value="0.01"/></define-basic-event>
    <define-basic-event name="Battery"><float value="0.05"/></define-basic-event>
    <define-basic-event name="ElectricPump"><float value="0.005"/></define-basic-event>
    <define-basic-event name="DieselPump"><float value="0.03"/></define-basic-event>
    <define-basic-event name="Valve"><float value="0.001"/></define-basic-event>
  </model-data>
</opsa-mef>
