<server description="What every server of the site needs">
  <variable name="mq.port" defaultValue="1414"/>
  <variable name="site.dir" defaultValue="${server.output.dir}/.."/>
  <variable name="examples.dir" defaultValue="${wlp.user.dir}/.."/>

  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpsPort="${https.port}"/>
</server>
