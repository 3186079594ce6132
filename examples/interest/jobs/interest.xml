<?xml version="1.0" encoding="UTF-8"?>
<!-- A month's interest on every account, worked out by sub-jobs that each take a range of accounts. -->
<job name="Interest" default-application-name="interest">
  <substitution-props>
    <prop name="accounts" value="3000"/>
    <prop name="subJobs" value="3"/>
    <prop name="monthlyRate" value="0.0025"/>
    <prop name="failAt" value="0"/>
    <prop name="pauseMs" value="0"/>
  </substitution-props>

  <checkpoint-algorithm name="every250">
    <classname>com.ibm.wsspi.batch.checkpointalgorithms.recordbased</classname>
    <props>
      <prop name="recordcount" value="250"/>
    </props>
  </checkpoint-algorithm>

  <results-algorithms>
    <results-algorithm name="highest">
      <classname>com.ibm.wsspi.batch.resultsalgorithms.jobsum</classname>
    </results-algorithm>
  </results-algorithms>

  <job-step name="OpenAccounts">
    <classname>bank.OpenAccounts</classname>
    <props>
      <prop name="ds_jndi_name" value="jdbc/bank"/>
      <prop name="accounts" value="${accounts}"/>
    </props>
  </job-step>

  <job-step name="Accrue">
    <run instances="multiple" jvm="multiple">
      <props>
        <prop name="com.ibm.websphere.batch.parallel.parameterizer" value="bank.AccountRanges"/>
        <prop name="com.ibm.websphere.batch.parallel.subjobcollector" value="bank.TotalsCollector"/>
        <prop name="com.ibm.websphere.batch.parallel.subjobanalyzer" value="bank.TotalsAnalyzer"/>
        <prop name="com.ibm.websphere.batch.parallel.synchronization" value="bank.Reconciliation"/>
        <prop name="zbatch.dataSource" value="jdbc/bank"/>
        <prop name="subJobs" value="${subJobs}"/>
      </props>
    </run>
    <classname>com.ibm.websphere.batch.devframework.steps.technologyadapters.GenericXDBatchStep</classname>
    <checkpoint-algorithm-ref name="every250"/>
    <results-ref name="highest"/>
    <batch-data-streams>
      <bds>
        <logical-name>inputStream</logical-name>
        <impl-class>com.ibm.websphere.batch.devframework.datastreams.patterns.JDBCReader</impl-class>
        <props>
          <prop name="PATTERN_IMPL_CLASS" value="bank.AccountReader"/>
          <prop name="ds_jndi_name" value="jdbc/bank"/>
          <!-- The Parameterizer gives these two to each sub-job. -->
          <prop name="first" value="${firstAccount}"/>
          <prop name="last" value="${lastAccount}"/>
        </props>
      </bds>
      <bds>
        <logical-name>outputStream</logical-name>
        <impl-class>com.ibm.websphere.batch.devframework.datastreams.patterns.JDBCWriter</impl-class>
        <props>
          <prop name="PATTERN_IMPL_CLASS" value="bank.AccrualWriter"/>
          <prop name="ds_jndi_name" value="jdbc/bank"/>
        </props>
      </bds>
    </batch-data-streams>
    <props>
      <prop name="BATCHRECORDPROCESSOR" value="bank.Accrue"/>
      <prop name="monthlyRate" value="${monthlyRate}"/>
      <prop name="failAt" value="${failAt}"/>
      <prop name="pauseMs" value="${pauseMs}"/>
    </props>
  </job-step>
</job>
