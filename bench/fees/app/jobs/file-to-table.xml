<job id="file-to-table" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="charge">
    <chunk item-count="#{jobParameters['chunk']}">
      <reader ref="csvReader">
        <properties>
          <property name="path" value="#{jobParameters['from']}"/>
          <property name="types" value="id:integer, amount:decimal, booked:date"/>
        </properties>
      </reader>
      <processor ref="charge"/>
      <writer ref="sqlWriter">
        <properties>
          <property name="dataSource" value="#{jobParameters['url']}"/>
          <property name="table" value="#{jobParameters['to']}"/>
        </properties>
      </writer>
    </chunk>
  </step>
</job>
