<job id="csv" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <properties>
    <property name="zbatch.sensitiveFields" value="card"/>
    <property name="zbatch.identifyingParameters" value="day"/>
  </properties>
  <step id="copy">
    <chunk item-count="4">
      <reader ref="csvReader"><properties>
        <property name="path" value="in.csv"/>
        <property name="types" value="id:integer, amount:decimal"/>
      </properties></reader>
      <processor ref="total"/>
      <writer ref="routingWriter"><properties>
        <property name="dataSource" value="sqlite:data.db"/>
        <property name="row.writer" value="sqlWriter"/>
        <property name="row.when" value="*"/>
        <property name="row.table" value="from_csv"/>
        <property name="file.writer" value="csvWriter"/>
        <property name="file.when" value="*"/>
        <property name="file.path" value="out.csv"/>
        <property name="field" value="card"/>
      </properties></writer>
      <skippable-exception-classes><include class="java.text.ParseException"/></skippable-exception-classes>
    </chunk>
  </step>
</job>
