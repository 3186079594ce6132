/* Java properties, as src/server/config/java-properties.ts reads them. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "ibm-1047.h"
#include "settings.h"

enum { NEXT_LINE = 0x85, CONTROL_Z = 0x1a, BYTE_ORDER_MARK = 0xfeff };

#define BLANKS " \t\f"

static char *put_utf8(char *out, unsigned code) {
  if (code >= 0x800) *out++ = (char)(0xe0 | code >> 12), *out++ = (char)(0x80 | (code >> 6 & 0x3f));
  else if (code >= 0x80) *out++ = (char)(0xc0 | code >> 6);
  *out++ = (char)(code < 0x80 ? code : 0x80 | (code & 0x3f));
  return out;
}

/* How many bytes the UTF-8 character has, or 0 if there is none. */
static size_t read_utf8(const unsigned char *bytes, size_t left, unsigned *code) {
  size_t count = bytes[0] < 0x80 ? 1 : bytes[0] < 0xc2 ? 0 : bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : bytes[0] < 0xf5 ? 4 : 0;
  *code = count == 1 ? bytes[0] : bytes[0] & (0xffu >> (count + 1));
  for (size_t at = 1; at < count; at++) {
    if (at >= left || (bytes[at] & 0xc0) != 0x80) return 0;
    *code = *code << 6 | (bytes[at] & 0x3f);
  }
  return count;
}

typedef enum { UTF_8, UTF_16LE, UTF_16BE, EBCDIC, LATIN_1 } Encoding;

static Encoding encoding_of(const unsigned char *bytes, size_t length) {
  if (length >= 2 && bytes[0] == 0xff && bytes[1] == 0xfe) return UTF_16LE;
  if (length >= 2 && bytes[0] == 0xfe && bytes[1] == 0xff) return UTF_16BE;
  size_t at = 0, step = 1;
  for (unsigned code; at < length && step > 0; at += step) step = read_utf8(bytes + at, length - at, &code);
  if (at == length) return UTF_8;
  bool has_ebcdic_marks = memchr(bytes, 0x7e, length) || memchr(bytes, 0x15, length) || memchr(bytes, 0x25, length);
  return has_ebcdic_marks && !memchr(bytes, '\n', length) ? EBCDIC : LATIN_1;
}

/* To UTF-8, with every line end a line feed. */
static char *decode(const unsigned char *bytes, size_t length) {
  Encoding encoding = encoding_of(bytes, length);
  char *text = allocate(2 * length + 1), *out = text;
  unsigned code = 0;
  for (size_t at = 0, step; at < length; at += step) {
    unsigned before = code;
    step = encoding == UTF_8 ? read_utf8(bytes + at, length - at, &code) : encoding < EBCDIC ? 2 : 1;
    if (at + step > length) break;
    if (encoding == UTF_16LE) code = bytes[at] | (unsigned)bytes[at + 1] << 8;
    if (encoding == UTF_16BE) code = bytes[at + 1] | (unsigned)bytes[at] << 8;
    if (encoding >= EBCDIC) code = encoding == EBCDIC ? IBM_1047[bytes[at]] : bytes[at];
    if (code == 0 || code == CONTROL_Z || code == BYTE_ORDER_MARK || (code == '\n' && before == '\r')) continue;
    if (step == 4) out = (char *)memcpy(out, bytes + at, 4) + 4;
    else out = put_utf8(out, code == '\r' || code == NEXT_LINE ? '\n' : code);
  }
  return text;
}

static bool is_hex4(const char *at) {
  return isxdigit((unsigned char)at[0]) && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2]) && isxdigit((unsigned char)at[3]);
}

/* Undoes the escapes in place, up to one of `ends`. Gives the length, and moves `*next` to that end. */
static size_t unescape(char **next, const char *ends) {
  char *start = *next, *in = start, *out = start;
  while (*in && !strchr(ends, *in)) {
    if (*in != '\\') {
      *out++ = *in++;
    } else if (*++in == '\n') {
      in += 1 + strspn(in + 1, BLANKS);
    } else if (*in == 'u' && is_hex4(in + 1)) {
      out = put_utf8(out, (unsigned)strtoul((char[]){in[1], in[2], in[3], in[4], '\0'}, NULL, 16));
      in += 5;
    } else if (*in) {
      *out++ = *in == 't' ? '\t' : *in == 'n' ? '\n' : *in == 'r' ? '\r' : *in == 'f' ? '\f' : *in;
      in++;
    }
  }
  *next = in;
  return (size_t)(out - start);
}

void add_properties(Settings *settings, const unsigned char *bytes, size_t length) {
  char *text = decode(bytes, length);
  for (char *at = text; *(at += strspn(at, BLANKS "\n"));) {
    if (*at == '#' || *at == '!') {
      at += strcspn(at, "\n");
      continue;
    }
    const char *name = at;
    size_t name_length = unescape(&at, "=:\n" BLANKS);
    at += strspn(at, BLANKS);
    if (*at == '=' || *at == ':') at++;
    const char *value = at;
    size_t value_length = unescape(&at, "\n");
    while (value_length > 0 && isspace((unsigned char)*value)) value++, value_length--;
    while (value_length > 0 && isspace((unsigned char)value[value_length - 1])) value_length--;
    add_setting(settings, name, name_length, value, value_length);
  }
  free(text);
}
