<?xml version="1.0" encoding="UTF-8"?>
<!-- Puts each line of a CSV file on a queue, as JSON. -->
<job id="send-payments" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="send">
    <chunk item-count="#{jobParameters['chunkSize']}?:100;">
      <reader ref="csvReader">
        <properties>
          <property name="path" value="#{jobParameters['input']}?:data/payments.csv;"/>
          <property name="types" value="id:integer,amount:decimal"/>
        </properties>
      </reader>
      <writer ref="mqWriter">
        <properties>
          <property name="queue" value="PAYMENTS"/>
          <property name="format" value="json"/>
          <property name="port" value="#{systemProperties['MQ_PORT']}"/>
        </properties>
      </writer>
    </chunk>
  </step>
</job>
