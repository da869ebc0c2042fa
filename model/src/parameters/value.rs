//! The values of parameters as text.

/// The least and the greatest value of a number. A switch ignores it.
#[derive(Clone, Copy, Default)]
pub struct Range {
    pub least: f64,
    pub most: f64,
}

/// A type that a parameter can have.
pub trait Value {
    /// Takes the value that `text` spells, unless there is none within `range`. Returns whether it
    /// did.
    fn read(&mut self, text: &str, range: Range) -> bool;
    fn text(&self) -> String;
    /// Says in words what [`read`](Self::read) takes.
    fn expected(&self, range: Range) -> String;
}

impl Value for bool {
    fn read(&mut self, text: &str, _: Range) -> bool {
        text.parse().map(|value| *self = value).is_ok()
    }

    fn text(&self) -> String {
        self.to_string()
    }

    fn expected(&self, _: Range) -> String {
        "true or false".into()
    }
}

macro_rules! number {
    ($kind:ty, $noun:literal) => {
        impl Value for $kind {
            fn read(&mut self, text: &str, Range { least, most }: Range) -> bool {
                let is_within = |&value: &Self| (least..=most).contains(&(value as f64));
                // Adding zero turns -0 into 0, so that each value has one spelling.
                let value = text.parse().ok().filter(is_within);
                value.map(|value| *self = value + Self::default()).is_some()
            }

            fn text(&self) -> String {
                self.to_string()
            }

            fn expected(&self, Range { least, most }: Range) -> String {
                format!("{} from {least} to {most}", $noun)
            }
        }
    };
}

number!(f64, "a number");
number!(u32, "a whole number");
number!(usize, "a whole number");

impl<T: Value + Default> Value for Option<T> {
    fn read(&mut self, text: &str, range: Range) -> bool {
        let mut value = T::default();
        let read = if matches!(text, "none" | "null") {
            Some(None)
        } else {
            value.read(text, range).then_some(Some(value))
        };
        read.map(|value| *self = value).is_some()
    }

    fn text(&self) -> String {
        self.as_ref().map_or("none".into(), T::text)
    }

    fn expected(&self, range: Range) -> String {
        format!("{}, or none", T::default().expected(range))
    }
}
