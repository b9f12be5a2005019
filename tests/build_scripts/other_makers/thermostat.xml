<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="thermostat" guid="NUMBERS" numberOfEventIndicators="1">
  <ModelExchange modelIdentifier="thermostat"/>
  <CoSimulation modelIdentifier="thermostat" canHandleVariableCommunicationStepSize="true"/>
  <DefaultExperiment startTime="0" stopTime="1000" stepSize="50"/>
  <ModelVariables>
    <ScalarVariable name="shift" valueReference="0" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="gain" valueReference="1" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="T" valueReference="2" causality="output" initial="exact"><Real start="20"/></ScalarVariable>
    <ScalarVariable name="der_T" valueReference="3"><Real derivative="3"/></ScalarVariable>
    <ScalarVariable name="Q" valueReference="4" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="enabled" valueReference="0" causality="input" variability="discrete"><Boolean start="true"/></ScalarVariable>
    <ScalarVariable name="on" valueReference="1" causality="output" variability="discrete"><Boolean/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="3" dependencies=""/>
      <Unknown index="5" dependencies="1 3 6"/>
      <Unknown index="7" dependencies="1 3 6"/>
    </Outputs>
    <Derivatives><Unknown index="4"/></Derivatives>
    <InitialUnknowns><Unknown index="4"/><Unknown index="5"/><Unknown index="7"/></InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
