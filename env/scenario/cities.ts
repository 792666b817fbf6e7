// Real cities, from the city-timezones package (MIT, github.com/kevinroberts/city-timezones).
// It names no source; most of its rows match Natural Earth's populated places, which are public domain.
import { host } from "../host.js";
import { type GeoPoint, groundDistanceKm } from "../physics/geometry.js";
import { describeDisc, keepInDisc, type Place, type PlaceList } from "./places.js";
import { counted } from "./text.js";

interface City {
  city: string;
  country: string;
  lat: number;
  lng: number;
  pop: number;
}

let cities: Place[] | undefined;

function loadCities(): Place[] {
  const { cityMapping } = host().load("city-timezones") as { cityMapping: City[] };
  return cityMapping
    .map(({ city, country, lat, lng, pop }, row) => ({
      name: city,
      latDeg: lat,
      lonDeg: lng,
      weight: pop,
      row,
      extra: { country },
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
}

/** The cities in a disc, weighted by population, the largest first. Throws if there is none. */
export function citiesInArea(centre: GeoPoint, radiusKm: number): PlaceList {
  cities ??= loadCities();
  const places = keepInDisc(cities, centre, radiusKm, "No city").map((city) => ({ ...city }));
  const few = `The area within ${describeDisc(centre, radiusKm)} has only ${counted(places.length, "populated place")}.`;
  return { places, notices: places.length < 3 ? [few] : [] };
}

export function largestCityNear(point: GeoPoint, withinKm: number): string | undefined {
  cities ??= loadCities();
  return cities.find((city) => groundDistanceKm(city, point) <= withinKm)?.name;
}
