//! A small sensor driver, tested against impostors of the real `embedded-hal` traits.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::i2c::{ErrorKind, I2c};
use imposterize::prelude::*;

const ADDRESS: u8 = 0x48;

struct Thermometer<Bus, Pin, Delay> {
    bus: Bus,
    power: Pin,
    delay: Delay,
}

impl<Bus: I2c, Pin: OutputPin<Error = std::convert::Infallible>, Delay: DelayNs>
    Thermometer<Bus, Pin, Delay>
{
    fn celsius(&mut self) -> Result<f32, Bus::Error> {
        let Ok(()) = self.power.set_high();
        self.delay.delay_ms(30);
        let mut reading = [0; 2];
        let outcome = self.bus.write_read(ADDRESS, &[0], &mut reading);
        let Ok(()) = self.power.set_low();
        outcome.map(|()| f32::from(i16::from_be_bytes(reading)) / 256.0)
    }
}

mod hal {
    use embedded_hal::i2c::Operation;
    use imposterize::imposter;

    #[imposter(remote = embedded_hal::digital::ErrorType)]
    pub trait PinError {
        type Error: embedded_hal::digital::Error;
    }

    #[imposter(
        remote = embedded_hal::digital::OutputPin,
        extends(PinError),
        type Error = std::convert::Infallible,
    )]
    pub trait Pin {
        fn set_low(&mut self) -> Result<(), Self::Error>;
        fn set_high(&mut self) -> Result<(), Self::Error>;
    }

    #[imposter(remote = embedded_hal::i2c::ErrorType)]
    pub trait BusError {
        type Error: embedded_hal::i2c::Error;
    }

    #[imposter(remote = embedded_hal::i2c::I2c, extends(BusError))]
    pub trait Bus {
        fn write_read(
            &mut self,
            address: u8,
            write: &[u8],
            read: &mut [u8],
        ) -> Result<(), Self::Error>;
        fn transaction(
            &mut self,
            address: u8,
            operations: &mut [Operation<'_>],
        ) -> Result<(), Self::Error>;
    }

    #[imposter(remote = embedded_hal::delay::DelayNs)]
    pub trait Delay {
        fn delay_ns(&mut self, ns: u32);
        fn delay_ms(&mut self, ms: u32);
    }
}

fn read(from_the_bus: Result<[u8; 2], ErrorKind>) -> Result<f32, ErrorKind> {
    let (bus, power, delay) =
        (hal::MockBus::<ErrorKind>::new(), hal::MockPin::new(), hal::MockDelay::new());
    expectations! {
        in_order! {
            one(power).set_high();
            one(delay).delay_ms(ge(25));
            one(bus).write_read(ADDRESS, [0], has_len(2)).answers(move |_, _, read| {
                from_the_bus.map(|bytes| read.copy_from_slice(&bytes))
            });
            one(power).set_low();
        }
    }
    Thermometer { bus, power, delay }.celsius()
}

fn main() {
    assert_that!(read(Ok([21, 128])), ok(close_to(21.5, 0.01)));
    assert_that!(read(Err(ErrorKind::Bus)), err(ErrorKind::Bus));
    println!("The driver powers up, waits, reads, and powers down, also when the bus fails.");
}
