import { radians, type Vec3 } from '../../../domain/matrix.js';

export interface PlaceAndTime {
  /** Degrees north. */
  readonly latitude: number;
  /** Degrees east. */
  readonly longitude: number;
  /** Milliseconds since 1970 began, in UTC. */
  readonly time: number;
}

const DAY = 86_400_000;
const EPOCH = Date.UTC(2000, 0, 1, 12);

/** Towards the sun, with +Y up, −Z north and +X east. The Astronomical Almanac's short formulas, good to 0.01°. */
export function sunPosition({ latitude, longitude, time }: PlaceAndTime): Vec3 {
  const { sin, cos } = Math;
  const days = (time - EPOCH) / DAY;
  const anomaly = radians(357.528 + 0.9856003 * days);
  const ecliptic = radians(280.46 + 0.9856474 * days + 1.915 * sin(anomaly) + 0.02 * sin(2 * anomaly));
  const tilt = radians(23.439 - 4e-7 * days);
  const ascension = Math.atan2(cos(tilt) * sin(ecliptic), cos(ecliptic));
  const declination = Math.asin(sin(tilt) * sin(ecliptic));
  const hourAngle = radians(280.46061837 + 360.98564736629 * days + longitude) - ascension;
  const north = radians(latitude);
  return [
    -cos(declination) * sin(hourAngle),
    sin(north) * sin(declination) + cos(north) * cos(declination) * cos(hourAngle),
    sin(north) * cos(declination) * cos(hourAngle) - cos(north) * sin(declination),
  ];
}
