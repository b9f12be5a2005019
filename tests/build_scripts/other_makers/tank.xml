<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="tank" guid="sound" numberOfEventIndicators="0">
  <ModelExchange modelIdentifier="tank" canGetAndSetFMUstate="true"
                 providesDirectionalDerivative="true"/>
  <CoSimulation modelIdentifier="tank" canGetAndSetFMUstate="true"
                providesDirectionalDerivative="true" canHandleVariableCommunicationStepSize="true"/>
  <UnitDefinitions><Unit name="m"/><Unit name="cm"/></UnitDefinitions>
  <DefaultExperiment startTime="0" stopTime="2" stepSize="0.125"/>
  <ModelVariables>
    <ScalarVariable name="u" valueReference="0" causality="input"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="k" valueReference="1" causality="parameter" variability="fixed">
      <Real start="0.5"/>
    </ScalarVariable>
    <ScalarVariable name="level" valueReference="2" causality="output" initial="exact">
      <Real start="2" unit="m"/>
    </ScalarVariable>
    <ScalarVariable name="rate" valueReference="3"><Real derivative="3"/></ScalarVariable>
    <ScalarVariable name="square" valueReference="4" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="trace" valueReference="5" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="open" valueReference="0" causality="output" variability="discrete">
      <Boolean/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="3" dependencies=""/>
      <Unknown index="5" dependencies="1"/>
      <Unknown index="6" dependencies="3"/>
      <Unknown index="7" dependencies=""/>
    </Outputs>
    <Derivatives><Unknown index="4"/></Derivatives>
    <InitialUnknowns>
      <Unknown index="4"/><Unknown index="5"/><Unknown index="6"/><Unknown index="7"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
