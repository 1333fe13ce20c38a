/** Controls other than line feed and tab, and the marks that reorder text. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu

/** JSON's, so JSON stays valid. */
const escaped = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Names from files and users could otherwise steer a terminal. */
export const printable = (text: string, show = escaped): string =>
  text.replace(UNPRINTABLE, (mark) => show(mark))
