//! Queues, and the schedulers that serve several.

use std::fmt;
use std::sync::Arc;

use crate::laws::QueueLaw;
use crate::units::{Rate, Size};

/// The room in a queue, or a threshold on its length. The frame being sent is not counted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Buffer {
    /// Waiting frames of any size: an ACK takes a slot as a data frame does.
    Packets(f64),
    /// Waiting bytes.
    Bytes(Size),
    /// No limit.
    Unlimited,
}

impl Buffer {
    /// Room for `packets` frames of any size.
    pub fn packets(packets: impl Into<f64>) -> Self {
        Self::Packets(packets.into())
    }
}

impl From<Size> for Buffer {
    fn from(size: Size) -> Self {
        Self::Bytes(size)
    }
}

impl fmt::Display for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Packets(packets) => write!(f, "{packets} pkt"),
            Self::Bytes(size) => size.fmt(f),
            Self::Unlimited => f.write_str("unlimited"),
        }
    }
}

/// RED's drop probability over the instantaneous queue length: 0 up to `min`, rising linearly to
/// `max_loss` at `max`, and 1 from `max` on.
///
/// Its thresholds leave out the frame being sent, which those of
/// [`RedProfile`](queueing_core::RedProfile) count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RedCurve {
    pub(crate) min: Buffer,
    pub(crate) max: Buffer,
    pub(crate) max_p: f64,
}

impl RedCurve {
    /// The curve between two thresholds, both in packets or both in bytes, with `min` below `max`.
    pub fn new(min: Buffer, max: Buffer, max_loss: f64) -> Self {
        Self { min, max, max_p: max_loss }
    }

    /// The length at which drops begin.
    pub fn min(&self) -> Buffer {
        self.min
    }

    /// The length from which every frame is dropped.
    pub fn max(&self) -> Buffer {
        self.max
    }

    /// The drop probability just below `max`. Scenario files and errors call it `max_p`.
    #[doc(alias = "max_p")]
    pub fn max_loss(&self) -> f64 {
        self.max_p
    }
}

#[derive(Clone, Debug)]
pub(crate) enum QueueKind {
    Fifo(Buffer),
    Red(RedCurve),
    Rio { inside: RedCurve, outside: RedCurve },
    Custom(Arc<dyn QueueLaw>),
    Priority(Vec<Queue>),
    Weighted(Vec<Queue>),
}

impl PartialEq for QueueKind {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Fifo(a), Self::Fifo(b)) => a == b,
            (Self::Red(a), Self::Red(b)) => a == b,
            (Self::Rio { inside: a, outside: b }, Self::Rio { inside: c, outside: d }) => {
                (a, b) == (c, d)
            }
            (Self::Custom(a), Self::Custom(b)) => Arc::ptr_eq(a, b),
            (Self::Priority(a), Self::Priority(b)) | (Self::Weighted(a), Self::Weighted(b)) => {
                a == b
            }
            _ => false,
        }
    }
}

/// The queue in front of a link: a leaf that holds frames, or a scheduler over other queues.
///
/// ```
/// use netflow::{Buffer, Queue, units::Rate};
///
/// let leaf = Queue::fifo(Buffer::packets(50));
/// let voice = leaf.clone().classes([1]).shape(Rate::mbps(2.0));
/// let data = Queue::weighted([leaf.clone().classes([2]).weight(3), leaf]);
/// assert_eq!(Queue::priority([voice, data]).children().len(), 2);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Queue {
    pub(crate) kind: QueueKind,
    pub(crate) shape: Option<Rate>,
    pub(crate) weight: f64,
    /// `None` takes every class that no other leaf lists.
    pub(crate) classes: Option<Vec<u32>>,
}

/// An unlimited FIFO.
impl Default for Queue {
    fn default() -> Self {
        Self::fifo(Buffer::Unlimited)
    }
}

impl Queue {
    fn of(kind: QueueKind) -> Self {
        Self { kind, shape: None, weight: 1.0, classes: None }
    }

    /// A drop-tail FIFO.
    pub fn fifo(buffer: Buffer) -> Self {
        Self::of(QueueKind::Fifo(buffer))
    }

    /// A FIFO with random early detection.
    pub fn red(curve: RedCurve) -> Self {
        Self::of(QueueKind::Red(curve))
    }

    /// One FIFO with a curve for frames that are `in` profile and one for those that are `out`,
    /// both read from the total length. Unmarked frames and ACKs are `in`.
    pub fn rio(inside: RedCurve, outside: RedCurve) -> Self {
        Self::of(QueueKind::Rio { inside, outside })
    }

    /// A leaf with a law of your own. It equals only its own clones, and cannot be written to a
    /// file.
    pub fn custom(law: impl QueueLaw + 'static) -> Self {
        Self::of(QueueKind::Custom(Arc::new(law)))
    }

    /// Strict priority: the first child is served first.
    pub fn priority(children: impl IntoIterator<Item = Self>) -> Self {
        Self::of(QueueKind::Priority(children.into_iter().collect()))
    }

    /// Generalised processor sharing (WFQ, DRR): the children share bytes by their
    /// [weights](Self::weight), and what one leaves unused goes to the others.
    pub fn weighted(children: impl IntoIterator<Item = Self>) -> Self {
        Self::of(QueueKind::Weighted(children.into_iter().collect()))
    }

    /// Caps the output rate.
    pub fn shape(mut self, rate: Rate) -> Self {
        self.shape = Some(rate);
        self
    }

    /// Sets the weight of a child of a [`weighted`](Self::weighted) scheduler; 1 by default.
    pub fn weight(mut self, weight: impl Into<f64>) -> Self {
        self.weight = weight.into();
        self
    }

    /// Lists the flow classes that a leaf takes. One leaf of a link may have no list, and then
    /// takes all other classes.
    pub fn classes(mut self, classes: impl IntoIterator<Item = u32>) -> Self {
        self.classes = Some(classes.into_iter().collect());
        self
    }

    /// The children of a scheduler. A leaf has none.
    pub fn children(&self) -> &[Self] {
        match &self.kind {
            QueueKind::Priority(children) | QueueKind::Weighted(children) => children,
            _ => &[],
        }
    }

    /// The children of a scheduler, to replace some.
    pub fn children_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            QueueKind::Priority(children) | QueueKind::Weighted(children) => children,
            _ => &mut [],
        }
    }

    /// The buffer, if this is a [`fifo`](Self::fifo).
    pub fn buffer(&self) -> Option<Buffer> {
        match self.kind {
            QueueKind::Fifo(buffer) => Some(buffer),
            _ => None,
        }
    }

    /// The [cap](Self::shape) on the output rate, if there is one.
    pub fn shaped_rate(&self) -> Option<Rate> {
        self.shape
    }

    /// The [weight](Self::weight).
    pub fn scheduler_weight(&self) -> f64 {
        self.weight
    }

    /// The [classes](Self::classes), if the leaf lists any.
    pub fn listed_classes(&self) -> Option<&[u32]> {
        self.classes.as_deref()
    }
}
