// People leave @ and / unescaped in passwords, so one runs to the last @. In a web URL, `:8080/` is a port.
const IN_URL = /(?<!https?)(:\/\/[^\s:/"]*:)[^\s"]+@|(:\/\/[^\s:/"]*:)(?!\d+[/?#])[^\s"]+@/gi;
// Where the text starts as a database URL, even a blank or a quote may be part of the password.
const IN_LEADING_URL = /^((?:postgres(?:ql)?|db2):\/\/[^\s:/]*:)(?!\d+\/).+@/i;
const AS_OPTION = /([?&;:](?:(?:ssl)?password|pwd)=)[^\s&;"]+/gi;

/** The text with the password of every URL in it replaced by `***`. */
export function hidePasswords(text: string): string {
  return text.replace(IN_LEADING_URL, '$1***@').replace(IN_URL, '$1$2***@').replace(AS_OPTION, '$1***');
}
