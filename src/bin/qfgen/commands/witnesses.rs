//! The commands that hand over a vector or a matrix, or the reason why there is none.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use qfgen::{Prime, classes};

use crate::args::{MatrixStyle, prime};
use crate::failure::{Failure, Result, Status};
use crate::input::is_standard_input;
use crate::json::Json;
use crate::output::Output;
use crate::reading::Conventions;
use crate::tasks::{titled, written};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Say whether two forms are isometric, and print an isometry if one is found
    Isometric(Isometric),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Isometric(args) => isometric(&args, output),
        }
    }
}

#[derive(Args)]
pub(crate) struct Isometric {
    /// A Gram matrix G1 in any format, or - for standard input
    file1: PathBuf,
    /// A Gram matrix G2. The transform U has U^T G1 U = G2
    file2: PathBuf,
    #[command(flatten)]
    conventions: Conventions,
    /// Known prime factors of the determinant, for indefinite forms
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

fn isometric(args: &Isometric, output: &mut Output) -> Result<Status> {
    let files = [Some(&*args.file1), Some(&*args.file2)];
    if files.into_iter().all(is_standard_input) {
        return Err(Failure::Message("the matrices cannot both come from standard input".into()));
    }
    let texts = [args.conventions.matrix_text(files[0])?, args.conventions.matrix_text(files[1])?];
    let conventions = args.conventions.of_pair([&texts[0], &texts[1]]);
    let [first, second] = [0, 1].map(|index| conventions[index].matrix(&texts[index]));
    let answer = classes::decide_isometry_with_primes(&first?, &second?, &args.primes)?;
    let (exists, transform) = (answer.exists(), answer.transform());
    let text = match (transform, args.format) {
        (map, MatrixStyle::Json) => {
            let map = map.map_or(Json::Null, Json::matrix);
            Json::Object(vec![("isometric", Json::Boolean(exists)), ("transform", map)])
                .to_line()?
        }
        (Some(map), style) => titled(style, "isometric", &written(map, style)),
        (None, _) => if exists { "isometric" } else { "not isometric" }.into(),
    };
    output.record(&text, false)?;
    Ok(if exists { Status::Success } else { Status::NotInGenus })
}
