/** COSPAR designations as seven digits: year, launch and piece, so that 1975-027A is 7502701. */
const SATELLITES: Record<string, number> = {
  "geos-3": 7502701,
  seasat: 7806401,
  geosat: 8502101,
  "ers-1": 9105001,
  topex: 9205201,
  "ers-2": 9502101,
  gfo: 9800701,
  "jason-1": 105501,
  envisat: 200901,
  "jason-2": 803201,
  "cryosat-2": 1001301,
  "hy-2a": 1104301,
  saral: 1300901,
  "jason-3": 1600201,
  "sentinel-3a": 1601101,
  "sentinel-3b": 1803901,
  "hy-2b": 1808101,
  "hy-2c": 2006601,
  "sentinel-6a": 2008601,
  "hy-2d": 2104301,
  swot: 2217301,
};

const MISSION_BY_ID = new Map(Object.entries(SATELLITES).map(([mission, id]) => [id, mission]));
const ID_BY_MISSION = new Map(Object.entries(SATELLITES).map(([mission, id]) => [plainName(mission), id]));

export function isKnownSatellite(id: number): boolean {
  return MISSION_BY_ID.has(id);
}

export function missionOfSatellite(id: number): string {
  return MISSION_BY_ID.get(id) ?? String(id);
}

/** The id of a mission in the table, or of one that is named by its id. */
export function satelliteOfMission(mission: string): number | undefined {
  return /^\d{1,9}$/.test(mission) ? Number(mission) : ID_BY_MISSION.get(plainName(mission));
}

function plainName(mission: string): string {
  return mission.toLowerCase().replace(/[-_ ]/g, "");
}
