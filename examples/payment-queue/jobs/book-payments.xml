<?xml version="1.0" encoding="UTF-8"?>
<!-- Empties the queue into a table. A message that cannot be read is kept as a reject. -->
<job id="book-payments" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <properties>
    <property name="ledger" value="sqlite:ledger.db"/>
  </properties>
  <step id="create-table" next="book">
    <batchlet ref="sqlBatchlet">
      <properties>
        <property name="dataSource" value="#{jobProperties['ledger']}"/>
        <property name="statement" value="CREATE TABLE IF NOT EXISTS payment (id INTEGER, account TEXT, amount TEXT)"/>
      </properties>
    </batchlet>
  </step>
  <step id="book">
    <chunk item-count="#{jobParameters['chunkSize']}?:100;" skip-limit="10">
      <reader ref="mqReader">
        <properties>
          <property name="queue" value="PAYMENTS"/>
          <property name="format" value="json"/>
          <property name="types" value="amount:decimal"/>
          <property name="wait" value="#{jobParameters['wait']}"/>
          <property name="port" value="#{systemProperties['MQ_PORT']}"/>
        </properties>
      </reader>
      <writer ref="sqlWriter">
        <properties>
          <property name="dataSource" value="#{jobProperties['ledger']}"/>
          <property name="table" value="payment"/>
        </properties>
      </writer>
      <skippable-exception-classes>
        <include class="BadRecordError"/>
      </skippable-exception-classes>
    </chunk>
  </step>
</job>
