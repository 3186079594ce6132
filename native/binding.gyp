# For z/OS, where cmake-js does not work. MQ_HLQ is the high-level qualifier of the MQ libraries.
{
  'variables': {'mq_hlq': '<!(node -p "process.env.MQ_HLQ")'},
  'targets': [
    {
      'target_name': 'mqi',
      'sources': ['mqi/mqi.c', 'mqi/values.c'],
      'defines': ['NAPI_VERSION=8'],
      'cflags': ['-I"//\'<(mq_hlq).SCSQC370\'"'],
      'libraries': ['"//\'<(mq_hlq).SCSQDEFS(CSQBMQ2X)\'"'],
    },
  ],
}
