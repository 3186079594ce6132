<?xml version="1.0" encoding="UTF-8"?>
<job id="BonusPayoutJob" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <properties>
    <property name="numRecords" value="#{jobParameters['numRecords']}?:1000;"/>
    <property name="chunkSize" value="#{jobParameters['chunkSize']}?:100;"/>
    <property name="bonusAmount" value="#{jobParameters['bonusAmount']}?:100;"/>
    <property name="dsJNDI" value="#{jobParameters['dsJNDI']}?:java:comp/env/jdbc/BonusPayoutDS;"/>
    <property name="tableName" value="#{jobParameters['tableName']}?:BONUSPAYOUT.ACCOUNT;"/>
    <property name="fileEncoding" value="#{jobParameters['fileEncoding']}?:UTF-8;"/>
    <property name="generateFileNameRoot"
              value="#{jobParameters['generateFileNameRoot']}?:#{systemProperties['java.io.tmpdir']}/bonuspayout.outfile;"/>
  </properties>

  <step id="generate" next="addBonus">
    <batchlet ref="BonusPayout"/>
  </step>

  <step id="addBonus" next="validation">
    <chunk item-count="#{jobProperties['chunkSize']}">
      <reader ref="accountReader"/>
      <processor ref="addBonus"/>
      <writer ref="accountWriter">
        <properties>
          <property name="dataSource" value="#{jobProperties['dsJNDI']}"/>
        </properties>
      </writer>
    </chunk>
  </step>

  <step id="validation">
    <listeners>
      <listener ref="checkCount"/>
    </listeners>
    <chunk item-count="#{jobProperties['chunkSize']}">
      <reader ref="pairReader">
        <properties>
          <property name="forceFailure" value="#{jobParameters['forceFailure']}"/>
        </properties>
      </reader>
      <processor ref="checkPair"/>
      <writer ref="countPairs"/>
    </chunk>
  </step>
</job>
