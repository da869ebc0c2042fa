//! Two builds that claim the same version of the protocol must read each other's messages.

use ftsp_model::{Ablation, BoundKind, Front, Lp, Method, Preset};
use ftsp_shared::{
    Action, Blame, Certificate, Ending, Heartbeat, HeartbeatReply, Job, Lesson, Report, Stage,
    codec,
};
use serde::de::DeserializeOwned;
use serde_reflection::{Tracer, TracerConfig};
use sha2::{Digest, Sha256};

/// The version of the protocol, and the digest of its messages' fields and variants.
const LAYOUT: (u8, &str) = (4, "4182cd4935c2de9d");

fn trace<T: DeserializeOwned>(tracer: &mut Tracer) {
    tracer.trace_simple_type::<T>().unwrap();
}

#[test]
fn a_message_changes_only_with_the_version() {
    let messages = [
        trace::<Lesson>,
        trace::<Job>,
        trace::<Report>,
        trace::<Heartbeat>,
        trace::<HeartbeatReply>,
    ];
    // The tracer sees all of an enum's variants only if it is asked for that enum.
    let of_shared =
        [trace::<Ending>, trace::<Stage>, trace::<Action>, trace::<Blame>, trace::<Certificate>];
    let of_settings = [trace::<Method>, trace::<Preset>, trace::<Ablation>, trace::<Lp>];
    let of_results = [trace::<BoundKind>, trace::<Front>];
    let mut tracer = Tracer::new(TracerConfig::default());
    for trace in [&of_settings[..], &of_results, &of_shared, &messages].concat() {
        trace(&mut tracer);
    }
    let layout = serde_json::to_string(&tracer.registry().unwrap()).unwrap();
    let digest = format!("{:.16x}", Sha256::digest(layout));
    assert_eq!((codec::VERSION, &*digest), LAYOUT, "raise codec::VERSION, and put both in LAYOUT");
}
