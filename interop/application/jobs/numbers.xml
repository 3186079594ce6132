<job id="numbers" xmlns="http://xmlns.jcp.org/xml/ns/javaee" version="1.0">
  <step id="whole" next="parts">
    <chunk item-count="10">
      <reader ref="interop.Numbers"/>
      <writer ref="interop.Sink"/>
    </chunk>
  </step>
  <step id="parts">
    <chunk item-count="10">
      <reader ref="interop.Numbers"/>
      <writer ref="interop.Sink"/>
    </chunk>
    <partition>
      <plan partitions="2"/>
    </partition>
  </step>
</job>
