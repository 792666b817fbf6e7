// The settings that each environment was first released with. Stored snapshots hold a hash of them in
// this order, so an entry never changes: a new setting needs nothing here, and a new environment is
// added when it is released.

/** The keys of each group, by the group's own key; "" is the top. */
export type SettingNames = Record<string, string>;

const SHARED: SettingNames = {
  constellation: "file planes satellitesPerPlane altitudeKm inclinationDeg phasing pattern",
  area: "centre radiusKm",
  centre: "latDeg lonDeg",
  users: "file",
  cells: "rows columns spacingKm",
  sky: "seats minElevationDeg refreshMs",
  satelliteAntenna: "pattern peakGainDbi halfBeamwidthDeg sideLobeEdgeDeg floorDbi dropDb diameterM",
  terminalAntenna: "pattern peakGainDbi halfBeamwidthDeg sideLobeEdgeDeg floorDbi dropDb diameterM",
  rain: "rateMmPerH heightKm percentOfTime polarisationTiltDeg",
  traffic: "model loadMbps packetKbit meanOnMs meanOffMs file",
};

export const FIRST_SETTINGS: Record<string, SettingNames> = {
  "BeamFrequency-v0": {
    ...SHARED,
    "": "steps slotMs geometryIntervalMs time constellation minElevationDeg servingSatellites neighbourSatellites beams area users band power satelliteAntenna terminalAntenna noiseTemperatureK rateModel fading rain protectedSites traffic bufferPackets timeToLiveSlots alpha",
    users: "file cities count clusters clusteredShare clusterSigmaKm",
    band: "centreGhz channels channelWidthMhz channelsPerBeam",
    power: "totalW eirpDensityDbwPerMhz",
    fading: "logMean logSigma correlationMs",
    protectedSites: "file count kind channel telescopeLimitDbwM2 telescopeBandwidthMhz dishDiameterM",
  },
  "BeamHopping-v0": {
    ...SHARED,
    "": "steps slots slotMs beams polarisations handoverLimit penaltyWeight constellation time area users cells sky demand traffic link satelliteAntenna terminalAntenna rateModel rain sharing",
    link: "frequencyGhz bandwidthMhz snrDb maxInrDb residualInterference",
    sharing:
      "enabled bandwidthMhz clustersPerCell clusterRadiusKm clusterSpacingKm minLoad maxLoad maxInrDb handheldGainDbi terminalGainDbi",
  },
  "BeamRevisit-v0": {
    ...SHARED,
    "": "steps epochMs slots beams revisitLimitSlots constellation time area users cells sky link satelliteAntenna terminalAntenna rateModel rain traffic demand objective reallocationEpochs",
    link: "frequencyGhz bandwidthMhz targetSnrDb conflictDb",
    demand: "spread seed",
    objective: "v backlogWeight handoverWeight",
  },
  "BeamDirection-v0": {
    ...SHARED,
    "": "steps slotMs periodSlots alpha constellation time area users satellites spectrum link satelliteAntenna rateModel rain",
    area: "centre radiusKm candidates",
    users: "file count clusters clusterRadiusKm",
    satellites: "serving beams minElevationDeg maxBeamPowerW maxPowerW",
    spectrum: "frequencyGhz bandwidthMhz subchannels maxPerUser",
    link: "terminalGainDbi noiseTemperatureK ricianFactor cloudFactor rainFactor minSinrDb",
  },
  "BeamPlacement-v0": {
    ...SHARED,
    "": "steps slotMs constellation time area users demand beams link rateModel rain exactTimeLimitS",
    users: "file count clusters clusteredShare clusterSigmaKm",
    demand: "meanMbit spread",
    beams: "count minRadiusKm maxRadiusKm reuseRadii pattern apertureEfficiency",
    link: "powerW bandwidthMHz frequencyGHz receiveGainDbi noiseTemperatureK lossDb minElevationDeg minBitPerHz",
  },
  "BeamConstellation-v0": {
    ...SHARED,
    "": "steps stepMs constellation time windowHours area users cells traffic minElevationDeg gsoExclusionDeg payload satelliteAntenna terminalAntenna link handover alpha rateModel rain",
    constellation: "file shells maxAltitudeKm",
    users: "file country weightExponent columns",
    cells: "resolution links",
    traffic: "loadMbps dailySwing peakHour noiseSigma correlationMs",
    payload: "frequencyGhz channels channelWidthMhz beamsPerChannel fluxDbwM2",
    link: "scanExponent noiseTemperatureK exactInterference",
    handover: "interruptionMs perSatellite",
  },
  "BeamConstellation-v1": {
    ...SHARED,
    "": "steps stepMs constellation time windowHours area users cells traffic minElevationDeg gsoExclusionDeg payload satelliteAntenna terminalAntenna link handover alpha rateModel rain neighbours wholeStepMasks warmUpSteps",
    constellation: "file shells maxAltitudeKm minAltitudeKm includeNames excludeNames",
    users: "file country weightExponent columns countOnce",
    cells: "resolution links areaPoints maxSatellites",
    traffic: "loadMbps dailySwing peakHour noiseSigma correlationMs busyHour",
    payload:
      "frequencyGhz channels channelWidthMhz beamsPerChannel fluxDbwM2 polarisations crossPolarDb maxEirpDensityDbwPerMhz totalPowerW feederMbps minDwellMs guardMs scanExponent beamBroadening",
    link: "scanExponent noiseTemperatureK exactInterference marginDb rollOff gOverTDbPerK",
    handover: "interruptionMs perSatellite",
    neighbours: "load",
  },
};
