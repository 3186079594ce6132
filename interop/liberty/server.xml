<server description="The Liberty that zbatch is compared with">
  <featureManager>
    <feature>batchManagement-1.0</feature>
    <feature>appSecurity-2.0</feature>
    <feature>servlet-3.1</feature>
  </featureManager>
  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpPort="-1" httpsPort="${env.HTTPS_PORT}"/>
  <keyStore id="defaultKeyStore" password="interop"/>

  <basicRegistry id="basic" realm="batch">
    <user name="admin" password="adminpwd"/>
    <user name="submitter" password="submitterpwd"/>
    <user name="monitor" password="monitorpwd"/>
    <user name="nobody" password="nobodypwd"/>
  </basicRegistry>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin"><user name="admin"/></security-role>
    <security-role name="batchSubmitter"><user name="submitter"/></security-role>
    <security-role name="batchMonitor"><user name="monitor"/></security-role>
  </authorization-roles>

  <include location="repository.xml" optional="true"/>
</server>
