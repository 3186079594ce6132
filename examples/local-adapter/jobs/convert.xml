<job id="convert" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="convert">
    <chunk item-count="100" skip-limit="10">
      <reader ref="csvReader">
        <properties>
          <property name="path" value="payments.csv"/>
        </properties>
      </reader>
      <processor ref="toEuros">
        <properties>
          <property name="valueDate" value="#{jobParameters['valueDate']}"/>
          <!-- 1047 on z/OS. -->
          <property name="codepage" value="#{jobParameters['codepage']}?:ascii;"/>
        </properties>
      </processor>
      <writer ref="csvWriter">
        <properties>
          <property name="path" value="euros.csv"/>
        </properties>
      </writer>
      <skippable-exception-classes>
        <include class="BadRecordError"/>
      </skippable-exception-classes>
    </chunk>
  </step>
</job>
