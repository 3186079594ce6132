<server description="Takes an enterprise scheduler's requests from IBM MQ">
  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpsPort="0"/>
  <application name="interest" location="${wlp.user.dir}/../interest"/>

  <!-- Whoever may put on WASIQ submits as TWS. -->
  <batchWSGrid submitter="TWS" inputQueueRef="requests" outputQueueRef="replies"/>
  <jmsConnectionFactory id="batchConnectionFactory">
    <properties.wmqJms queueManager="MQS1" transportType="BINDINGS"/>
  </jmsConnectionFactory>
  <jmsQueue id="requests"><properties.wmqJms baseQueueName="WASIQ"/></jmsQueue>
  <jmsQueue id="replies"><properties.wmqJms baseQueueName="WASOQ"/></jmsQueue>
</server>
