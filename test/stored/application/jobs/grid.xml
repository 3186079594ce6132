<job name="grid">
  <checkpoint-algorithm name="four">
    <classname>com.ibm.wsspi.batch.checkpointalgorithms.recordbased</classname>
    <props><prop name="recordcount" value="4"/></props>
  </checkpoint-algorithm>
  <job-step name="copy">
    <classname>com.ibm.websphere.batch.devframework.steps.technologyadapters.GenericXDBatchStep</classname>
    <checkpoint-algorithm-ref name="four"/>
    <batch-data-streams>
      <bds>
        <logical-name>inputStream</logical-name>
        <impl-class>com.ibm.websphere.batch.devframework.datastreams.patterns.TextFileReader</impl-class>
        <props><prop name="IMPLCLASS" value="Lines"/><prop name="FILENAME" value="in.txt"/></props>
      </bds>
      <bds>
        <logical-name>outputStream</logical-name>
        <impl-class>com.ibm.websphere.batch.devframework.datastreams.patterns.TextFileWriter</impl-class>
        <props><prop name="IMPLCLASS" value="Lines"/><prop name="FILENAME" value="out.txt"/></props>
      </bds>
    </batch-data-streams>
    <props><prop name="BATCHRECORDPROCESSOR" value="total"/></props>
  </job-step>
</job>
