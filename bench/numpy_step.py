"""A step of BeamFrequency-v0 in vectorised NumPy, for one satellite with the paper's antennas.

It reads a scenario, a first observation and actions as JSON, and prints its time and its rates. To be fair to
NumPy, gains are tabulated outside the timing, geometry never updates, and sound actions skip the repairs.
"""

import json
import statistics
import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

BOLTZMANN_J_PER_K = 1.380649e-23
LIGHT_M_PER_S = 299_792_458.0
TOLERANCE = 1 + 1e-9


def satellite_gain_dbi(angle_deg: Floats, antenna: dict[str, float]) -> Floats:
    widths = np.maximum(angle_deg / antenna["halfBeamwidthDeg"], 1e-9)
    peak = antenna["peakGainDbi"]
    gain_dbi: Floats = np.select(
        [widths <= 1, widths <= 1.5, angle_deg <= antenna["sideLobeEdgeDeg"]],
        [np.full_like(widths, peak), peak - 3 * widths**2, peak - 6.75 - 25 * np.log10(widths / 1.5)],
        antenna["floorDbi"],
    )
    return gain_dbi


class Twin:
    def __init__(self, scenario: dict[str, Any], observation: dict[str, list[float]]) -> None:
        band, antenna = scenario["band"], scenario["satelliteAntenna"]
        self.scenario = scenario
        self.geometry = {name: np.array(values) for name, values in observation.items() if "Ecef" in name}
        paths_km = self.geometry["userEcefKm"].reshape(-1, 3) - self.geometry["satelliteEcefKm"]
        ranges_km = np.linalg.norm(paths_km, axis=1, keepdims=True)
        directions = paths_km / ranges_km
        angles_deg = np.degrees(np.arccos(np.clip(directions @ directions.T, -1, 1)))
        self.coupling = 10 ** ((satellite_gain_dbi(angles_deg, antenna) - antenna["peakGainDbi"]) / 10)
        np.fill_diagonal(self.coupling, 0)
        self.width_hz = band["channelWidthMhz"] * 1e6
        offsets = np.arange(band["channels"]) - (band["channels"] - 1) / 2
        wavelengths_m = LIGHT_M_PER_S / (band["centreGhz"] * 1e9 + offsets * self.width_hz)
        gain_db = antenna["peakGainDbi"] + scenario["terminalAntenna"]["peakGainDbi"]
        gain_db -= np.exp(scenario["fading"]["logMean"])
        noise_w = BOLTZMANN_J_PER_K * scenario["noiseTemperatureK"] * self.width_hz
        self.sinr_per_w = 10 ** (gain_db / 10) * (wavelengths_m / (4e3 * np.pi * ranges_km)) ** 2 / noise_w
        density_db = scenario["power"]["eirpDensityDbwPerMhz"] - antenna["peakGainDbi"]
        self.cap_w = 10 ** (density_db / 10) * band["channelWidthMhz"]
        self.epfd_share = np.array(observation["epfdSharePerW"])
        self.site_channel = int(observation["siteChannel"][0])
        self.seat = np.array(observation["userSatellite"])
        users, traffic = len(ranges_km), scenario["traffic"]
        self.packet_bits = 1000 * traffic["packetKbit"]
        self.mean_packets = traffic["loadMbps"] * scenario["slotMs"] / traffic["packetKbit"] / users
        self.random = np.random.default_rng(0)
        # FIFO queues as running totals: the bits admitted up to each recent slot, and the bits gone.
        self.admitted = np.zeros((scenario["timeToLiveSlots"], users))
        self.gone, self.sent, self.queue = np.zeros(users), np.zeros(users), np.zeros(users)
        self.oldest = np.zeros(users, dtype=np.int64)
        self.latency_counts = np.zeros(scenario["timeToLiveSlots"] + 1)
        self.slot = 0
        self.rates_bps = np.zeros(0)

    def repair(self, beam_user: Integers, power_w: Floats) -> tuple[Integers, Floats]:
        """Gives the active beams' users and feasible powers."""
        if not np.isfinite(power_w).all() or beam_user.min() < -1 or beam_user.max() >= len(self.seat):
            raise ValueError("malformed action")
        active = (beam_user >= 0) & (self.seat[beam_user] == 0)
        users, power = beam_user[active], np.clip(power_w[active], 0, self.cap_w)
        if np.bincount(users, minlength=1).max() > 1:
            users, first = np.unique(users, return_index=True)
            power = power[first]
        spare = power.shape[1] - self.scenario["band"]["channelsPerBeam"]
        if spare > 0:
            np.put_along_axis(power, np.argsort(power)[:, :spare], 0, axis=1)
        excess = power.sum() / self.scenario["power"]["totalW"]
        if excess > TOLERANCE:
            power /= excess
        excess = power[:, self.site_channel] @ self.epfd_share[users]
        if excess > TOLERANCE:
            power[:, self.site_channel] /= excess
        return users, power

    def serve(self, users: Integers, bits: Floats) -> None:
        """Sends, and counts the completed packets by age."""
        life = len(self.admitted)
        before = self.gone[users]
        sent = np.minimum(self.queue[users], bits)
        ages = np.arange(self.slot - self.oldest[users].min(initial=self.slot), -1, -1)
        batches = self.admitted[(self.slot - ages) % life][:, users]
        completed = np.clip(batches, before, before + sent) // self.packet_bits - before // self.packet_bits
        self.latency_counts[ages + 1] += np.diff(completed.sum(axis=1), prepend=0)
        self.gone[users] += sent
        self.sent[users] += sent
        self.oldest[users] = self.slot + 1 - (batches > before + sent).sum(axis=0)

    def step(self, beam_user: Integers, power_w: Floats) -> tuple[dict[str, Any], float, float]:
        users, power = self.repair(beam_user, power_w)
        gain = self.sinr_per_w[users]
        sinr = gain * power / (1 + gain * (self.coupling[users][:, users] @ power))
        self.rates_bps = self.width_hz * np.log2(1 + sinr).sum(axis=1)
        self.serve(users, np.floor(self.rates_bps * self.scenario["slotMs"] / 1000))
        life = len(self.admitted)
        latest = self.admitted[self.slot % life]
        self.slot += 1
        np.maximum(self.gone, self.admitted[self.slot % life], out=self.gone)
        waiting = np.ceil((latest - self.gone) / self.packet_bits)
        self.oldest = np.where(waiting > 0, np.maximum(self.oldest, self.slot - life + 1), self.slot)
        arrivals = np.minimum(
            self.random.poisson(self.mean_packets, len(waiting)), self.scenario["bufferPackets"] - waiting
        )
        self.admitted[self.slot % life] = latest + arrivals * self.packet_bits
        self.queue = self.admitted[self.slot % life] - self.gone
        observation = {
            "queueBits": self.queue.copy(),
            "queuePackets": waiting + arrivals,
            "headWaitMs": (self.slot - self.oldest) * self.scenario["slotMs"],
            "sentBits": self.sent.copy(),
            "userSatellite": self.seat.copy(),
            "sinrPerW": self.sinr_per_w.copy(),
            "epfdSharePerW": self.epfd_share.copy(),
            **{name: values.copy() for name, values in self.geometry.items()},
        }
        return observation, -float(waiting.sum()), float(2 * np.sqrt(self.sent / self.slot).sum())


def main() -> None:
    given = json.load(sys.stdin)
    channels = given["scenario"]["band"]["channels"]
    actions = [
        (np.array(each["beamUser"]), np.reshape(each["powerW"], (-1, channels))) for each in given["actions"]
    ]
    twin = Twin(given["scenario"], given["observation"])
    rates_bps: list[float] = []
    for beam_user, power_w in actions:
        twin.step(beam_user, power_w)
        by_beam = np.zeros(len(beam_user))
        by_beam[beam_user >= 0] = twin.rates_bps
        rates_bps += by_beam.tolist()
    times_us = []
    for _ in range(51):
        twin = Twin(given["scenario"], given["observation"])
        start_s = time.perf_counter()
        for action in actions:
            twin.step(*action)
        times_us.append(1e6 * (time.perf_counter() - start_s) / len(actions))
    print(json.dumps({"stepUs": statistics.median(times_us), "ratesBps": rates_bps}))


if __name__ == "__main__":
    main()
