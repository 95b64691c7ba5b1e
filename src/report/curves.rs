//! Unreliability over time, beside plain votes with perfect voters, as a picture and as a table.

use plotters::prelude::*;

use crate::error::{Error, Result};
use crate::reliability::{Model, System};

const POINTS_A_DECADE: i32 = 20;
/// Drawing is done in whole thousandths of a decade.
const SCALE: i32 = 1000;
/// Points land on whole pixels, so the picture is drawn this much larger than it is shown.
const ZOOM: u32 = 8;
const SIZE: [u32; 2] = [720, 420];
const MOST_DECADES_DRAWN: i32 = 36;
const PLAIN: [(&str, usize); 3] = [("one module", 1), ("plain TMR", 3), ("plain five-way", 5)];
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];

pub struct Curves {
    decades: [i32; 2],
    times: Vec<f64>,
    /// The plain ones come first. A voter's name is an identifier, so no spreadsheet takes it for a formula.
    curves: Vec<(String, Vec<f64>)>,
}

impl Curves {
    /// The times take in the mission, and a module's mean life.
    pub fn new(models: &[(String, Model)], rate: f64, mission: Option<f64>) -> Result<Self> {
        let (life, mission) = (rate.recip().log10(), mission.filter(|&time| time > 0.0).map(f64::log10));
        let decades = [
            mission.map_or(life - 4.0, |time| (time - 1.0).min(life - 4.0)).floor(),
            mission.map_or(life + 0.5, |time| time.max(life + 0.5)).ceil(),
        ]
        .map(|decade| decade as i32);
        let times: Vec<f64> = (decades[0] * POINTS_A_DECADE..=decades[1] * POINTS_A_DECADE)
            .map(|step| 10f64.powf(f64::from(step) / f64::from(POINTS_A_DECADE)))
            .collect();
        let plain = PLAIN.map(|(name, inputs)| (name.to_owned(), Model::majority(inputs, rate)));
        let curve = |(name, model): &(String, Model)| {
            let mut system = System::new(*model);
            Ok((name.clone(), times.iter().map(|&time| Ok(system.reliability(time)?.bad())).collect::<Result<_>>()?))
        };
        Ok(Self { decades, curves: plain.iter().chain(models).map(curve).collect::<Result<_>>()?, times })
    }

    pub fn csv(&self) -> String {
        let names: String = self.curves.iter().map(|curve| format!(",{}", curve.0)).collect();
        let line = |(point, time): (usize, &f64)| {
            format!(
                "{time:e}{}\n",
                self.curves.iter().map(|curve| format!(",{:e}", curve.1[point])).collect::<String>()
            )
        };
        format!("time in hours{names}\n{}", self.times.iter().enumerate().map(line).collect::<String>())
    }

    pub fn svg(&self, time_unit: &str) -> Result<String> {
        let mut text = String::new();
        self.draw(&SVGBackend::with_string(&mut text, (ZOOM * SIZE[0], ZOOM * SIZE[1])).into_drawing_area(), time_unit)
            .map_err(Error::bug)?;
        let size = |zoom: u32| format!("width=\"{}\" height=\"{}\"", zoom * SIZE[0], zoom * SIZE[1]);
        Ok(text.replacen(&size(ZOOM), &size(1), 1))
    }

    fn draw<Backend: DrawingBackend>(
        &self,
        area: &DrawingArea<Backend, plotters::coord::Shift>,
        time_unit: &str,
    ) -> DrawResult<(), Backend> {
        let least = self.curves.iter().map(|curve| curve.1[0]).fold(1.0, f64::min);
        let lowest = (least.log10().floor() as i32).clamp(-MOST_DECADES_DRAWN, -1);
        let axis = |[low, high]: [i32; 2]| {
            let ticks = (low..=high).rev().step_by((high - low) as usize / 10 + 1).map(|decade| decade * SCALE);
            (low * SCALE..high * SCALE).with_key_points(ticks.collect())
        };
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(area)
            .margin(20 * ZOOM)
            .x_label_area_size(44 * ZOOM)
            .y_label_area_size(64 * ZOOM)
            .build_cartesian_2d(axis(self.decades), axis([lowest, 0]))?;
        let power = |place: &i32| if *place == 0 { "1".into() } else { format!("1e{}", place / SCALE) };
        let font = ("sans-serif", 16 * ZOOM);
        chart
            .configure_mesh()
            .x_desc(format!("time in {time_unit}"))
            .y_desc("unreliability")
            .x_label_formatter(&power)
            .y_label_formatter(&power)
            .label_style(font)
            .set_all_tick_mark_size(4 * ZOOM)
            .axis_style(BLACK.stroke_width(ZOOM))
            .bold_line_style(BLACK.mix(0.12).stroke_width(ZOOM))
            .draw()?;
        for (index, (name, values)) in self.curves.iter().enumerate() {
            let style = match index.checked_sub(PLAIN.len()) {
                Some(own) => {
                    COLOURS[own % COLOURS.len()].stroke_width(ZOOM * (3 - (own / COLOURS.len()).min(2) as u32))
                }
                None => BLACK.mix([1.0, 0.6, 0.3][index]).stroke_width(ZOOM * 3 / 2),
            };
            let place = |value: f64| (value.log10() * f64::from(SCALE)).round() as i32;
            let points = self
                .times
                .iter()
                .zip(values)
                .map(|(&time, &value)| (place(time), place(value)))
                .filter(|point| point.1 >= lowest * SCALE);
            chart
                .draw_series(LineSeries::new(points, style))?
                .label(name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 22 * ZOOM as i32, y)], style));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerRight)
            .margin(8 * ZOOM)
            .legend_area_size(30 * ZOOM)
            .label_font(font)
            .background_style(WHITE)
            .border_style(BLACK.mix(0.3).stroke_width(ZOOM))
            .draw()?;
        area.present()
    }
}
