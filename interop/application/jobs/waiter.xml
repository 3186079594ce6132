<job id="waiter" xmlns="http://xmlns.jcp.org/xml/ns/javaee" version="1.0">
  <properties>
    <property name="mode" value="#{jobParameters['mode']}?:end;"/>
  </properties>
  <step id="wait">
    <batchlet ref="interop.Waiter"/>
  </step>
</job>
