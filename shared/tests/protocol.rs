//! Two builds that claim the same version of the protocol must read each other's messages.

use ftsp_model::{Ablation, BoundKind, Front, Method, Preset};
use ftsp_shared::{
    Action, Answer, Blame, Certificate, Ending, Heartbeat, Job, Report, Stage, codec,
};
use serde::de::DeserializeOwned;
use serde_reflection::{Tracer, TracerConfig};
use sha2::{Digest, Sha256};

/// The digest of the messages' fields and variants in each version, from 1 on.
const LAYOUTS: [&str; 2] = ["7a60a8b2b8ea846f", "d375f2cd79483ffb"];

fn trace<T: DeserializeOwned>(tracer: &mut Tracer) {
    tracer.trace_simple_type::<T>().unwrap();
}

#[test]
fn a_message_changes_only_with_the_version() {
    let messages = [trace::<Job>, trace::<Report>, trace::<Heartbeat>, trace::<Answer>];
    // The tracer sees all of an enum's variants only if it is asked for that enum.
    let of_shared =
        [trace::<Ending>, trace::<Stage>, trace::<Action>, trace::<Blame>, trace::<Certificate>];
    let of_settings = [trace::<Method>, trace::<Preset>, trace::<Ablation>];
    let of_results = [trace::<BoundKind>, trace::<Front>];
    let mut tracer = Tracer::new(TracerConfig::default());
    for trace in [&of_settings[..], &of_results, &of_shared, &messages].concat() {
        trace(&mut tracer);
    }
    let layout = serde_json::to_string(&tracer.registry().unwrap()).unwrap();
    let digest = format!("{:.16x}", Sha256::digest(layout));
    assert_eq!(
        LAYOUTS.get(usize::from(codec::VERSION) - 1),
        Some(&&*digest),
        "raise codec::VERSION, and add the new digest to LAYOUTS"
    );
}
