<?xml version="1.0" encoding="UTF-8"?>
<!-- Posts a day of card transactions: zbatch run jobs/post-daily.xml -p input=DIR -p output=DIR -->
<job id="post-daily" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <properties>
    <property name="input" value="#{jobParameters['input']}?:in;"/>
    <property name="output" value="#{jobParameters['output']}?:out;"/>
    <property name="chunkSize" value="#{jobParameters['chunkSize']}?:5000;"/>
    <property name="database" value="sqlite:#{jobProperties['output']}/cards.db"/>
  </properties>

  <step id="create-tables" next="load-accounts">
    <batchlet ref="createTables">
      <properties>
        <property name="dataSource" value="#{jobProperties['database']}"/>
      </properties>
    </batchlet>
  </step>

  <step id="load-accounts" next="load-cards">
    <chunk item-count="#{jobProperties['chunkSize']}">
      <reader ref="recordReader">
        <properties>
          <property name="path" value="#{jobProperties['input']}/acctdata.ebcdic"/>
          <property name="copybook" value="copybooks/account.cpy"/>
        </properties>
      </reader>
      <writer ref="sqlWriter">
        <properties>
          <property name="dataSource" value="#{jobProperties['database']}"/>
          <property name="table" value="accounts"/>
        </properties>
      </writer>
    </chunk>
  </step>

  <step id="load-cards" next="load-balances">
    <chunk item-count="#{jobProperties['chunkSize']}">
      <reader ref="recordReader">
        <properties>
          <property name="path" value="#{jobProperties['input']}/cardxref.ebcdic"/>
          <property name="copybook" value="copybooks/card.cpy"/>
        </properties>
      </reader>
      <writer ref="sqlWriter">
        <properties>
          <property name="dataSource" value="#{jobProperties['database']}"/>
          <property name="table" value="cards"/>
        </properties>
      </writer>
    </chunk>
  </step>

  <step id="load-balances" next="keep-opening-totals">
    <chunk item-count="#{jobProperties['chunkSize']}">
      <reader ref="recordReader">
        <properties>
          <property name="path" value="#{jobProperties['input']}/tcatbal.ebcdic"/>
          <property name="copybook" value="copybooks/category-balance.cpy"/>
        </properties>
      </reader>
      <writer ref="sqlWriter">
        <properties>
          <property name="dataSource" value="#{jobProperties['database']}"/>
          <property name="table" value="category_balances"/>
        </properties>
      </writer>
    </chunk>
  </step>

  <step id="keep-opening-totals" next="post">
    <batchlet ref="sqlBatchlet">
      <properties>
        <property name="dataSource" value="#{jobProperties['database']}"/>
        <property name="statement" value="CREATE TABLE opening_totals AS SELECT * FROM totals"/>
      </properties>
    </batchlet>
  </step>

  <!-- The balances, the two tables, the rejects file and the place in the input commit as one. -->
  <step id="post" next="report">
    <chunk item-count="#{jobProperties['chunkSize']}">
      <reader ref="recordReader">
        <properties>
          <property name="path" value="#{jobProperties['input']}/dailytran.ebcdic"/>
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
