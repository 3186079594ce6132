<server description="An executor for the sleeping batchlet, one job at a time">
  <variable name="https.port" defaultValue="26443"/>
  <include location="${shared.config.dir}/batch.xml"/>

  <application name="SleepyBatchletSample-1.0" location="${examples.dir}/sleepy-batchlet"/>

  <batchJmsExecutor activationSpecRef="sleepy" queueRef="work"/>
  <jmsActivationSpec id="sleepy">
    <properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${mq.port}" maxPoolDepth="1"
      messageSelector="com_ibm_ws_batch_applicationName = 'SleepyBatchletSample-1.0'"/>
  </jmsActivationSpec>
</server>
