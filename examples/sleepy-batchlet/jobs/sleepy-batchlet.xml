<?xml version="1.0" encoding="UTF-8"?>
<job id="sleepy-batchlet" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="step1">
    <batchlet ref="sleepyBatchlet">
      <properties>
        <property name="seconds" value="#{jobParameters['sleep.time.seconds']}?:15;"/>
      </properties>
    </batchlet>
  </step>
</job>
