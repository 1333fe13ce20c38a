/** One sensor's stream within a source. */
export interface StreamOrigin {
  /** The topic, file or port. */
  name: string
  /** Among several radars, a short name that no other has: the topic, or the file's name without its ending. */
  label?: string
  /** The message type or layout. */
  type: string
  /** In words, which clock its times are on: the time offset is between the two streams' clocks. */
  clock: string
  frameId?: string
  /** The radar's point fields as recorded; some consumers swap axes according to them. */
  fields?: string[]
  triggerTopic?: string
  /** Most scans arrive after the trigger of the scan that follows them. */
  scansFollowNextTrigger?: boolean
  /** How long the radar takes over a scan, by its configuration. */
  scanDurationS?: number
}

/** Where the data came from. Plain JSON, stored with sessions and written into exports. */
export interface SourceOrigin {
  kind: 'recording' | 'live' | 'practice'
  /** Such as `ros1-bag`, `csv` or `mcap`. */
  format: string
  /** The path or address as the user gave it. */
  location: string
  simulated: boolean
  /** ISO 8601. Of a recording whose stamps are dates; a run fills it in as it reads. */
  recordedAt?: string
  imu: StreamOrigin | null
  radar: StreamOrigin | null
  /** Only where there are several: by `RadarScan.radar`. The first is `radar`. */
  radars?: StreamOrigin[]
}

export interface LinkState {
  name: string
  state: 'connecting' | 'connected' | 'reconnecting'
  detail?: string
}

/** One radar goes by this, whether or not its file was named with its ending. */
export const radarKey = (name: string): string =>
  name.replace(/(?<=.)(\.(csv|tsv|txt|log|dat|bin|bag|mcap|db3|gz|bz2|lz4|zstd?))+$/i, '')
