<job id="rows" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="copy">
    <chunk item-count="4">
      <reader ref="sqlReader"><properties>
        <property name="dataSource" value="sqlite:data.db"/>
        <property name="query" value="SELECT id, amount FROM payments"/>
        <property name="key" value="id"/>
      </properties></reader>
      <processor ref="total"/>
      <writer ref="jsonLinesWriter"><properties>
        <property name="path" value="out.jsonl"/>
      </properties></writer>
    </chunk>
  </step>
</job>
