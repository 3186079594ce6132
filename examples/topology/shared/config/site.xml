<server description="What every server of the site needs">
  <variable name="mq.port" defaultValue="1414"/>
  <variable name="site.dir" defaultValue="${server.output.dir}/.."/>
  <variable name="examples.dir" defaultValue="${wlp.user.dir}/.."/>

  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpsPort="${https.port}"/>

  <!-- For a trial on loopback only. "zbatch server hash-password" makes a password that can be kept in a file. -->
  <basicRegistry>
    <user name="Fred" password="fredpwd"/>
  </basicRegistry>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin">
      <user name="Fred"/>
    </security-role>
  </authorization-roles>
</server>
