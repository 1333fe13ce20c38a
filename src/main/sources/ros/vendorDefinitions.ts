const all = (type: string, names: string) =>
  names
    .split(' ')
    .map((name) => `${type} ${name};`)
    .join('')

const TI_POINT = `uint16 point_id; ${all('float32', 'x y z range velocity')} uint16 doppler_bin; ${all('float32', 'bearing intensity')}`

const PX4_VECTOR = `${all('uint64', 'timestamp timestamp_sample')} uint32 device_id; ${all('float32', 'x y z temperature')} uint32 error_count`

/** Wire layouts of common sensors' messages, for rosbag2 up to Humble, which stores none. `;` ends a line. */
export const VENDOR_DEFINITIONS = new Map([
  // Releases of PX4 differ in up to four last bytes, which are left unread like padding.
  [
    'px4_msgs/SensorCombined',
    `uint64 timestamp; float32[3] gyro_rad; uint32 gyro_integral_dt; int32 accelerometer_timestamp_relative;
     float32[3] accelerometer_m_s2; uint32 accelerometer_integral_dt`,
  ],
  ['px4_msgs/SensorGyro', PX4_VECTOR],
  ['px4_msgs/SensorAccel', PX4_VECTOR],
  [
    'radar_msgs/RadarScan',
    `Header header; RadarReturn[] returns;
     MSG: RadarReturn; ${all('float32', 'range azimuth elevation doppler_velocity amplitude')}`,
  ],
  [
    'ainstein_radar_msgs/RadarTargetArray',
    `Header header; RadarTarget[] targets;
     MSG: RadarTarget; uint16 target_id; ${all('float64', 'snr range speed azimuth elevation')}`,
  ],
  ['ti_mmwave_rospkg/RadarScan', `Header header; ${TI_POINT}`],
  ['ti_mmwave_rospkg_msgs/RadarScan', `uint32 seq; uint32 stamp; string frame_id; ${TI_POINT}`],
  [
    'ars548_messages/DetectionList',
    `Header header; uint64 crc; ${all('uint32', 'length sqc dataid timestamp_nanoseconds timestamp_seconds')}
     uint8 timestamp_syncstatus; uint32 eventdataqualifier; uint8 extendedqualifier; uint16 origin_invalidflags;
     float32[12] origin; uint8 list_invalidflags; Detection[800] list_detections; float32[2] list_radveldomain;
     uint32 list_numofdetections; float32[2] aln_correction; uint8 aln_status;
     MSG: Detection; ${all('float32', 'f_azimuthangle f_azimuthanglestd')} uint8 u_invalidflags;
     ${all('float32', 'f_elevationangle f_elevationanglestd f_range f_rangestd f_rangerate f_rangeratestd')}
     int8 s_rcs; uint16 u_measurementid; uint8[3] u_classes; uint16 u_objectid; uint8 u_ambiguityflag;
     uint16 u_sortindex`,
  ],
])
