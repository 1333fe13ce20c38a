// Written from PX4's description of the format. The tests also hand it to Foxglove's whole reader.

const TYPES = {
  uint64_t: [8, (bytes, value, at) => bytes.writeBigUInt64LE(BigInt(Math.round(value)), at)],
  uint32_t: [4, (bytes, value, at) => bytes.writeUInt32LE(value, at)],
  int32_t: [4, (bytes, value, at) => bytes.writeInt32LE(value, at)],
  uint8_t: [1, (bytes, value, at) => bytes.writeUInt8(value, at)],
  float: [4, (bytes, value, at) => bytes.writeFloatLE(value, at)],
}

export function ulogRecord(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)))
  return Buffer.concat([Buffer.from([body.length & 255, body.length >> 8]), Buffer.from(type), body])
}

/** Padding at a message's end is not logged. */
function packed(fields, message) {
  return [...fields.matchAll(/(\w+)(?:\[(\d+)\])? ([a-z]\w*);/g)].map(([, type, length = 1, name]) => {
    const [size, write] = TYPES[type]
    const bytes = Buffer.alloc(size * length)
    ;[message[name] ?? 0].flat().forEach((value, i) => write(bytes, value, size * i))
    return bytes
  })
}

/** Each topic has a `name`, its `fields` as in a format, `messages`, and perhaps an `instance`. */
export function ulogBytes(topics, { appended = undefined } = {}) {
  const data = topics
    .flatMap(({ fields, messages }, id) =>
      messages.map((message) => [message.timestamp, ulogRecord('D', [id, 0], ...packed(fields, message))]),
    )
    .sort(([a], [b]) => a - b)
    .flatMap(([, record], i) =>
      i % 50 === 49 ? [record, ulogRecord('S', [0x2f, 0x73, 0x13, 0x20, 0x25, 0x0c, 0xbb, 0x12])] : [record],
    )
  const bytes = Buffer.concat([
    Buffer.from('ULog\x01\x12\x35\x01\0\0\0\0\0\0\0\0', 'latin1'),
    ulogRecord('B', Buffer.alloc(40)),
    ulogRecord('I', [16], 'char[3] sys_name', 'PX4'),
    ...topics.map(({ name, fields }) => ulogRecord('F', `${name}:${fields}`)),
    ...topics.map(({ name, instance = 0 }, id) => ulogRecord('A', [instance, id, 0], name)),
    ...data,
  ])
  if (!appended) return bytes
  bytes[27] = 1
  bytes.writeBigUInt64LE(BigInt(bytes.length - 9), 35)
  return Buffer.concat([bytes.subarray(0, -9), appended])
}
