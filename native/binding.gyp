# For z/OS, where cmake-js does not work. MQ_HLQ is the high-level qualifier of the MQ libraries.
{
  'variables': {
    'mq_hlq': '<!(node -p "process.env.MQ_HLQ ?? \'\'")',
    'protocol': ['adapter/frame.c', 'adapter/rendezvous.c'],
    'mq_headers': '-I"//\'<(mq_hlq).SCSQC370\'"',
    'mq_side_deck': '"//\'<(mq_hlq).SCSQDEFS(CSQBMQ2X)\'"',
  },
  'target_defaults': {'defines': ['NAPI_VERSION=8', '_GNU_SOURCE']},
  'targets': [
    {'target_name': 'datasets', 'sources': ['datasets/addon.c', 'datasets/allocation.c'], 'defines': ['_EXT']},
    {
      'target_name': 'adapter',
      'sources': ['<@(protocol)', 'adapter/binding.c', 'adapter/peer.c', 'adapter/segment.c'],
    },
    {'target_name': 'system', 'sources': ['<!@(ls system/*.c)']},
    {
      'target_name': 'cobol',
      'sources': ['cobol/addon.c', 'cobol/container.c', 'cobol/faults.c', 'cobol/language_environment.c'],
    },
    {
      'target_name': 'batchManagerZos',
      'type': 'executable',
      'sources': ['<@(protocol)', '<!@(ls client/*.c client/batch-manager/*.c)'],
      'conditions': [
        ['mq_hlq!=""', {'defines': ['HAVE_MQ'], 'cflags': ['<(mq_headers)'], 'libraries': ['<(mq_side_deck)']}],
      ],
    },
  ],
  'conditions': [
    ['mq_hlq!=""', {
      'targets': [
        {
          'target_name': 'mqi',
          'sources': ['mqi/mqi.c', 'mqi/values.c'],
          'cflags': ['<(mq_headers)'],
          'libraries': ['<(mq_side_deck)'],
        },
      ],
    }],
  ],
}
