<job id="table-to-file" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="charge">
    <chunk item-count="#{jobParameters['chunk']}">
      <reader ref="sqlReader">
        <properties>
          <property name="dataSource" value="#{jobParameters['url']}"/>
          <property name="query" value="SELECT id, card, merchant, amount, booked, currency FROM #{jobParameters['from']}"/>
          <property name="key" value="id"/>
        </properties>
      </reader>
      <processor ref="charge"/>
      <writer ref="csvWriter">
        <properties>
          <property name="path" value="#{jobParameters['to']}"/>
        </properties>
      </writer>
    </chunk>
  </step>
</job>
