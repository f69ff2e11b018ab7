//! A figure's SVG as PDF, with its font embedded, as publishers ask.

use std::sync::LazyLock;

use svg2pdf::usvg::{Options, Tree};
use svg2pdf::{ConversionError, ConversionOptions, PageOptions};

/// A font comes with the program, because a cluster may have none.
static OPTIONS: LazyLock<Options> = LazyLock::new(|| {
    let mut options = Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_data(dejavu::sans_condensed::regular().to_vec());
    fonts.set_sans_serif_family("DejaVu Sans Condensed");
    fonts.load_system_fonts();
    options
});

pub fn pdf(svg: &str) -> Result<Vec<u8>, ConversionError> {
    let tree = Tree::from_str(svg, &OPTIONS).expect("our own SVG is sound");
    let page = PageOptions { dpi: OPTIONS.dpi };
    svg2pdf::to_pdf(&tree, ConversionOptions::default(), page)
}
