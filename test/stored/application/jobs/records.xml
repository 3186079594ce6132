<job id="records" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="copy">
    <chunk item-count="4">
      <reader ref="recordReader"><properties>
        <property name="path" value="in.dat"/>
        <property name="copybook" value="payment.cpy"/>
      </properties></reader>
      <processor ref="total"/>
      <writer ref="sqlWriter"><properties>
        <property name="dataSource" value="sqlite:data.db"/>
        <property name="table" value="from_records"/>
      </properties></writer>
    </chunk>
    <partition>
      <mapper ref="fileRangeMapper"><properties>
        <property name="partitions" value="2"/>
      </properties></mapper>
    </partition>
  </step>
</job>
