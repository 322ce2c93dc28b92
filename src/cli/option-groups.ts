/** The heading of the options that only one command has. */
export const OWN = "Options:";
export const RUNNING = "Running:";

/** The headings of `--help` in order, each with the keys of its options in order. Every command draws on this one list. */
const GROUPS: Record<string, string> = {
  "Where the water is:": "polygon region mask waters nameField watersBy onlyWater shoreMargin",
  "Simulated water:": "sea centre lakes level levelAmplitude levelTrend reservoir geoidSlope movingWater land bay ice",
  "Simulated missions:": "missions years relay gaps biasSigma tiltSigma spikeShare",
  [OWN]: "",
  "Output:": "out to form title width countMap truth answers outlines levels",
  "A gauge to compare with:": "gauge gaugeColumn gaugeUnit gaugeTimeZone gaugeDateOrder gaugeTimeUnits",
  "Grids:": "spacing grid gravityFrom gravityCap gravityNoise",
  "Editing:": "spikeSigmas minSamples heightWindow jump dropPasses sigma findWater",
  "Crossovers:": "method interpolation maxGap partners minAngle",
  "Adjustment:": "tilt datum referencePass maxDifference dropCrossovers",
  "Covariance and collocation:": "covariance geoidSigma distance gravitySigma cap block localMean",
  "The reference field:": "reference referenceGravity referenceEllipsoid maxDegree",
  "Which samples to read:": "from until mission cycle pass passGap unordered skipBad",
  "Reading the agencies' products:": "heights retracker highRate ignoreFlags",
  "Reading tables:": "columns dateOrder timeUnits decimal fill",
  "What the heights are above:": "heightDatum ellipsoid tideSystem meanSurface meanSurfaceEllipsoid topography",
  [RUNNING]: "config work shards shard threads memory",
};

/** Sorts a command's options under their headings. */
export function groupedByPurpose<Option extends { key: string }>(options: Option[]): [string, Option][] {
  const listed = Object.values(GROUPS).join(" ").split(" ");
  return Object.entries(GROUPS).flatMap(([heading, keys]) => {
    const members =
      heading === OWN
        ? options.filter(({ key }) => !listed.includes(key))
        : keys.split(" ").flatMap((key) => options.filter((option) => option.key === key));
    return members.map((option): [string, Option] => [heading, option]);
  });
}
