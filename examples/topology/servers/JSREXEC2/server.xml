<server description="An executor for both applications, and the only one that reaches the accounts">
  <variable name="https.port" defaultValue="27443"/>
  <include location="${shared.config.dir}/batch.xml"/>

  <application name="SleepyBatchletSample-1.0" location="${examples.dir}/sleepy-batchlet"/>
  <application name="BonusPayout-1.0" location="${examples.dir}/bonus-payout"/>
  <dataSource jndiName="jdbc/bonus" url="sqlite:${site.dir}/bonus.db"/>

  <batchJmsExecutor activationSpecRef="both" queueRef="work"/>
  <jmsActivationSpec id="both">
    <properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${mq.port}"
      messageSelector="com_ibm_ws_batch_applicationName IN ('SleepyBatchletSample-1.0', 'BonusPayout-1.0')"/>
  </jmsActivationSpec>
</server>
