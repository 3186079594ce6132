<job id="empty" xmlns="http://xmlns.jcp.org/xml/ns/javaee" version="1.0">
  <step id="nothing">
    <batchlet ref="nothing"/>
  </step>
</job>
