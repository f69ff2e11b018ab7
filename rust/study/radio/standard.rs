//! The standards of 802.11 and their rates, on one spatial stream in their narrowest channel.

use serde::{Deserialize, Serialize};

/// An amendment of 802.11.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Standard {
    #[serde(rename = "802.11b")]
    B,
    #[serde(rename = "802.11a")]
    A,
    #[serde(rename = "802.11g")]
    G,
    #[serde(rename = "802.11p")]
    P,
    #[serde(rename = "802.11n")]
    N,
    #[serde(rename = "802.11ac")]
    Ac,
    #[serde(rename = "802.11ax")]
    Ax,
}

/// A bit rate of a standard.
#[derive(Clone, Debug)]
pub struct Rate {
    pub mb_s: f64,
    /// The weakest frame that the standard requires a receiver to decode.
    pub sensitivity_dbm: f64,
    /// The name of ns-3's `WifiMode`.
    pub mode: String,
}

const DSSS_MB_S: [f64; 4] = [1.0, 2.0, 5.5, 11.0];
const DSSS_DBM: [i8; 4] = [-80, -80, -76, -76];
const OFDM_MB_S: [f64; 8] = [6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0];
const OFDM_DBM: [i8; 8] = [-82, -81, -79, -77, -74, -70, -66, -65];
/// By MCS, with a guard interval of 800 ns.
const HT_MB_S: [f64; 9] = [6.5, 13.0, 19.5, 26.0, 39.0, 52.0, 58.5, 65.0, 78.0];
const HE_MB_S: [f64; 12] = [
    8.6, 17.2, 25.8, 34.4, 51.6, 68.8, 77.4, 86.0, 103.2, 114.7, 129.0, 143.4,
];
const MCS_DBM: [i8; 12] = [-82, -79, -77, -74, -70, -66, -65, -64, -59, -57, -54, -52];

impl Rate {
    /// The lowest sensitivity at which ns-3's noise still lets nearly every frame through.
    pub fn least_sensitivity_dbm(&self) -> f64 {
        self.sensitivity_dbm - 7.0
    }
}

impl Standard {
    pub const ALL: [Self; 7] = {
        use Standard::{A, Ac, Ax, B, G, N, P};
        [B, A, G, P, N, Ac, Ax]
    };

    /// As a study file has it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::B => "802.11b",
            Self::A => "802.11a",
            Self::G => "802.11g",
            Self::P => "802.11p",
            Self::N => "802.11n",
            Self::Ac => "802.11ac",
            Self::Ax => "802.11ax",
        }
    }

    /// From the lowest up.
    pub fn rates(self) -> Vec<Rate> {
        let (rates, sensitivities): (&[f64], &[i8]) = match self {
            Self::B => (&DSSS_MB_S, &DSSS_DBM),
            Self::A | Self::G | Self::P => (&OFDM_MB_S, &OFDM_DBM),
            Self::N => (&HT_MB_S[..8], &MCS_DBM),
            Self::Ac => (&HT_MB_S, &MCS_DBM),
            Self::Ax => (&HE_MB_S, &MCS_DBM),
        };
        // A channel of half the width has half the rates and half the noise.
        let (share, gain_db) = match self {
            Self::P => (0.5, 3.0),
            _ => (1.0, 0.0),
        };
        let rate = |(index, (mb_s, &dbm)): (usize, (&f64, &i8))| Rate {
            mb_s: share * mb_s,
            sensitivity_dbm: f64::from(dbm) - gain_db,
            mode: self.mode(index, share * mb_s),
        };
        let pairs = rates.iter().zip(sensitivities);
        pairs.enumerate().map(rate).collect()
    }

    /// The rate of so many Mb/s, if the standard has it.
    pub fn rate(self, mb_s: f64) -> Option<Rate> {
        self.rates().into_iter().find(|rate| rate.mb_s == mb_s)
    }

    /// The rate of unicasts, unless the user says otherwise.
    pub fn usual_mb_s(self) -> f64 {
        match self {
            Self::B => 2.0,
            Self::P => 6.0,
            _ => self.rates()[0].mb_s,
        }
    }

    /// The frequency, unless the user says otherwise. That of 802.11b is ns-2's.
    pub const fn usual_frequency_mhz(self) -> f64 {
        match self {
            Self::B => 914.0,
            Self::G | Self::N => 2412.0,
            Self::A | Self::Ac | Self::Ax => 5180.0,
            Self::P => 5890.0,
        }
    }

    /// The width of the channel.
    pub const fn width_mhz(self) -> u16 {
        match self {
            Self::B => 22,
            Self::P => 10,
            _ => 20,
        }
    }

    /// Whether it is 802.11n or later, whose MAC always has QoS.
    pub const fn is_high_throughput(self) -> bool {
        matches!(self, Self::N | Self::Ac | Self::Ax)
    }

    fn mode(self, index: usize, mb_s: f64) -> String {
        let rate = mb_s.to_string().replace('.', "_");
        match self {
            Self::B => format!("DsssRate{rate}Mbps"),
            Self::A => format!("OfdmRate{rate}Mbps"),
            Self::G => format!("ErpOfdmRate{rate}Mbps"),
            Self::P => format!("OfdmRate{rate}MbpsBW10MHz"),
            Self::N => format!("HtMcs{index}"),
            Self::Ac => format!("VhtMcs{index}"),
            Self::Ax => format!("HeMcs{index}"),
        }
    }
}
