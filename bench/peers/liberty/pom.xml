<project xmlns="http://maven.apache.org/POM/4.0.0">
  <!-- Only lists the libraries: bench/peers/java.mjs copies them and calls javac. -->
  <modelVersion>4.0.0</modelVersion>
  <groupId>zbatch.bench</groupId>
  <artifactId>liberty-peer</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>io.openliberty</groupId>
      <artifactId>openliberty-runtime</artifactId>
      <version>25.0.0.12</version>
      <type>zip</type>
    </dependency>
    <dependency>
      <groupId>org.postgresql</groupId>
      <artifactId>postgresql</artifactId>
      <version>42.7.8</version>
    </dependency>
  </dependencies>
</project>
