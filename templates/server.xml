<?xml version="1.0" encoding="UTF-8"?>
<server description="zbatch server">
  <!-- host="*" lets other machines in. -->
  <httpEndpoint id="defaultHttpEndpoint" host="localhost" httpsPort="9443"/>

  <basicRegistry id="users" realm="zbatch">
    <user name="admin" password="HASH"/>
  </basicRegistry>

  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin">
      <user name="admin"/>
    </security-role>
  </authorization-roles>

  <zbatch maxJobs="16" servantMemory="2GB">
    <!-- Removes completed and abandoned jobs, with their logs. -->
    <retention maxAge="400d"/>
  </zbatch>
</server>
