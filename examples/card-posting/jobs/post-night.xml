<?xml version="1.0" encoding="UTF-8"?>
<!-- Posts one more file to the accounts that post-daily has loaded: zbatch run jobs/post-night.xml -p file=FILE -->
<job id="post-night" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <properties>
    <property name="file" value="#{jobParameters['file']}?:in/night.ebcdic;"/>
    <property name="output" value="#{jobParameters['output']}?:out;"/>
    <property name="database" value="sqlite:#{jobProperties['output']}/cards.db"/>

    <!-- The same bytes are never posted twice, under whatever name, and two files never at once. -->
    <property name="zbatch.identifyingParameters" value="hash(file)"/>
    <property name="zbatch.exclusiveResources" value="card-accounts"/>
    <!-- ORIGINAL is a whole transaction, on its way to the rejects file. -->
    <property name="zbatch.sensitiveFields" value="CARD-NUMBER, ORIGINAL"/>
    <property name="zbatch.noCheckpointFor" value="10m"/>
    <property name="zbatch.deadline" value="#{jobParameters['deadline']}"/>
  </properties>

  <step id="wait" next="post">
    <batchlet ref="waitForFile">
      <properties>
        <property name="path" value="#{jobProperties['file']}"/>
        <property name="quietPeriod" value="#{jobParameters['quietPeriod']}?:5s;"/>
        <property name="lateAfter" value="#{jobParameters['lateAfter']}?:30m;"/>
        <property name="timeout" value="4h"/>
      </properties>
    </batchlet>
  </step>

  <!-- The balances, the two tables, the rejects file and the place in the input commit as one. -->
  <step id="post" next="report">
    <chunk item-count="#{jobParameters['chunkSize']}?:5000;">
      <reader ref="recordReader">
        <properties>
          <property name="path" value="#{jobProperties['file']}"/>
          <property name="copybook" value="copybooks/transaction.cpy"/>
        </properties>
      </reader>
      <processor ref="postTransaction">
        <properties>
          <property name="timestamp" value="#{jobParameters['timestamp']}"/>
          <property name="rule" value="#{jobParameters['rule']}"/>
        </properties>
      </processor>
      <writer ref="routingWriter">
        <properties>
          <property name="dataSource" value="#{jobProperties['database']}"/>
          <property name="field" value="outcome"/>

          <property name="posted.item" value="row"/>
          <property name="posted.writer" value="sqlWriter"/>
          <property name="posted.table" value="posted"/>

          <property name="rejected.item" value="row"/>
          <property name="rejected.writer" value="sqlWriter"/>
          <property name="rejected.table" value="rejected"/>

          <property name="file.when" value="rejected"/>
          <property name="file.item" value="record"/>
          <property name="file.writer" value="recordWriter"/>
          <property name="file.path" value="#{jobProperties['output']}/rejects.ebcdic"/>
          <property name="file.append" value="true"/>
          <property name="file.copybook" value="copybooks/reject.cpy"/>
        </properties>
      </writer>
    </chunk>
  </step>

  <step id="report">
    <batchlet ref="writeReport">
      <properties>
        <property name="dataSource" value="#{jobProperties['database']}"/>
        <property name="path" value="#{jobProperties['output']}/report.txt"/>
      </properties>
    </batchlet>
    <end on="0" exit-status="0"/>
    <end on="4" exit-status="4"/>
  </step>
</job>
