<server description="The dispatcher: takes submissions and puts them on the queue">
  <variable name="https.port" defaultValue="25443"/>
  <include location="${shared.config.dir}/batch.xml"/>

  <batchJmsDispatcher connectionFactoryRef="mq" queueRef="work"/>
</server>
