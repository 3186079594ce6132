<server description="What the dispatcher and the executors share: the repository, the queue and the events">
  <include location="site.xml"/>

  <!-- One file serves on one machine. Across machines this is a postgres:// or db2:// URL. -->
  <variable name="repository.url" defaultValue="sqlite:${site.dir}/repository.db"/>
  <batchPersistence jobStoreRef="store"/>
  <databaseStore id="store" dataSourceRef="repository" tablePrefix=""/>
  <dataSource id="repository" url="${repository.url}"/>

  <jmsConnectionFactory id="mq">
    <properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${mq.port}"/>
  </jmsConnectionFactory>
  <jmsQueue id="work">
    <properties.wmqJms baseQueueName="JSR.BATCH.QUEUE"/>
  </jmsQueue>
  <batchJmsEvents connectionFactoryRef="mq"/>
</server>
