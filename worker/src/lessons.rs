//! Carries lessons between the run of a part and the others of its group. Nothing here may hold up
//! a run, so a lesson that cannot go at once is dropped.

use ftsp_shared::{Bus, Group, Job, Lesson, Ticket, codec};
use futures::future::ready;
use futures::{FutureExt, Stream, StreamExt, stream};

#[derive(Clone, Copy)]
pub(crate) struct Exchange<'a> {
    bus: &'a Bus,
    ticket: Ticket,
    group: Option<Group>,
}

impl<'a> Exchange<'a> {
    pub fn new(bus: &'a Bus, job: &Job) -> Self {
        Self { bus, ticket: job.ticket, group: job.group }
    }

    pub fn send(self, content: Vec<u8>) {
        let lesson = Lesson { ticket: self.ticket, content };
        self.group.and_then(|group| self.bus.teach(group, &lesson).now_or_never());
    }

    /// The lessons of the other runs. A job that is no part hears none.
    pub fn receive(self) -> impl Stream<Item = Vec<u8>> + 'a {
        let messages =
            stream::iter(self.group).filter_map(move |it| self.bus.lessons(it).map(Result::ok));
        messages.flatten().filter_map(move |message| {
            let lesson = codec::decode::<Lesson>(&message.payload).ok();
            ready(lesson.filter(|it| it.ticket != self.ticket).map(|it| it.content))
        })
    }
}
