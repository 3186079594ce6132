<batch-artifacts xmlns="http://xmlns.jcp.org/xml/ns/javaee">
  <ref id="nothing" class="Nothing"/>
</batch-artifacts>
