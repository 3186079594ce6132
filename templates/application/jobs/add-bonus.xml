<?xml version="1.0" encoding="UTF-8"?>
<job id="add-bonus" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="addBonus">
    <chunk item-count="#{jobParameters['chunkSize']}?:1000;">
      <reader ref="csvReader">
        <properties>
          <property name="path" value="#{jobParameters['input']}?:#{systemProperties['zbatch.app.dir']}/data/accounts.csv;"/>
        </properties>
      </reader>
      <processor ref="addBonus">
        <properties>
          <property name="bonus" value="#{jobParameters['bonus']}?:100.00;"/>
        </properties>
      </processor>
      <writer ref="csvWriter">
        <properties>
          <property name="path" value="#{jobParameters['output']}?:out/accounts.csv;"/>
          <property name="atomic" value="true"/>
        </properties>
      </writer>
    </chunk>
  </step>
</job>
