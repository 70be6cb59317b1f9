//! Each `embedded-hal` trait that has a supertrait, through `remote` and `extends`.

use embedded_hal::digital::{InputPin, StatefulOutputPin};
use embedded_hal::pwm::SetDutyCycle;
use embedded_hal::{digital, i2c, pwm, spi};
use embedded_hal_async::digital::Wait;
use futures::executor::block_on;
use imposterize::prelude::*;

macro_rules! error_types {
    ($($name:ident: $module:ident),*) => {$(
        #[imposter(remote = embedded_hal::$module::ErrorType)]
        trait $name {
            type Error: $module::Error;
        }
    )*};
}

error_types!(PinError: digital, I2cError: i2c, SpiError: spi, PwmError: pwm);

#[imposter(remote = embedded_hal::digital::OutputPin, extends(PinError))]
trait Output {
    fn set_low(&mut self) -> Result<(), Self::Error>;
    fn set_high(&mut self) -> Result<(), Self::Error>;
}

#[imposter(remote = embedded_hal::digital::StatefulOutputPin, extends(Output))]
trait Stateful {
    fn is_set_high(&mut self) -> Result<bool, Self::Error>;
    fn is_set_low(&mut self) -> Result<bool, Self::Error>;
}

#[imposter(remote = embedded_hal::digital::InputPin, extends(PinError))]
trait Input {
    fn is_high(&mut self) -> Result<bool, Self::Error>;
    fn is_low(&mut self) -> Result<bool, Self::Error>;
}

#[imposter(remote = embedded_hal_async::digital::Wait, extends(Input))]
trait Button {
    async fn wait_for_high(&mut self) -> Result<(), Self::Error>;
    async fn wait_for_low(&mut self) -> Result<(), Self::Error>;
    async fn wait_for_rising_edge(&mut self) -> Result<(), Self::Error>;
    async fn wait_for_falling_edge(&mut self) -> Result<(), Self::Error>;
    async fn wait_for_any_edge(&mut self) -> Result<(), Self::Error>;
}

#[imposter(remote = embedded_hal::pwm::SetDutyCycle, extends(PwmError))]
trait Dimmer {
    fn max_duty_cycle(&self) -> u16;
    fn set_duty_cycle(&mut self, duty: u16) -> Result<(), Self::Error>;
}

#[test]
fn pins() {
    let (mut led, mut button) =
        (MockStateful::<digital::ErrorKind>::new(), MockButton::<digital::ErrorKind>::new());
    let mut dimmer = MockDimmer::<pwm::ErrorKind>::new();
    expectations! {
        in_order! {
            one(button).wait_for_low();
            one(button).is_low().returns(Ok(true));
            one(led).is_set_low().returns(Ok(true));
            one(led).set_high().returns(Err(digital::ErrorKind::Other));
        }
        one(dimmer).max_duty_cycle().returns(200);
        one(dimmer).set_duty_cycle(100);
    }
    assert_eq!((block_on(button.wait_for_low()), button.is_low()), (Ok(()), Ok(true)));
    assert_eq!(
        (led.toggle(), dimmer.set_duty_cycle_percent(50)),
        (Err(digital::ErrorKind::Other), Ok(()))
    );
}

macro_rules! buses {
    ($module:ident: $hal:ident, $finish:path $(, $async:tt)?) => {
        mod $module {
            use $hal::i2c::I2c;
            use $hal::spi::{SpiBus, SpiDevice};

            use super::*;

            #[imposter(remote = $hal::i2c::I2c, extends(I2cError))]
            trait TwoWire<A: i2c::AddressMode = u8> {
                $($async)? fn transaction(&mut self, address: A, operations: &mut [i2c::Operation<'_>]) -> Result<(), Self::Error>;
            }

            #[imposter(remote = $hal::spi::SpiDevice, extends(SpiError))]
            trait Device<Word: Copy + 'static> {
                $($async)? fn transaction(&mut self, operations: &mut [spi::Operation<'_, Word>]) -> Result<(), Self::Error>;
            }

            #[imposter(remote = $hal::spi::SpiBus, extends(SpiError))]
            trait Bus {
                $($async)? fn read(&mut self, words: &mut [u8]) -> Result<(), Self::Error>;
                $($async)? fn write(&mut self, words: &[u8]) -> Result<(), Self::Error>;
                $($async)? fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Self::Error>;
                $($async)? fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Self::Error>;
                $($async)? fn flush(&mut self) -> Result<(), Self::Error>;
            }

            #[test]
            fn provided_methods_reach_the_lines() {
                let mut two_wire = MockTwoWire::<u8, i2c::ErrorKind>::new();
                let (mut device, mut bus) = (MockDevice::<u16, spi::ErrorKind>::new(), MockBus::<spi::ErrorKind>::new());
                expectations! {
                    one(two_wire).transaction(7, pattern!([i2c::Operation::Write([1])]));
                    one(device).transaction(has_len(1)).returns(Err(spi::ErrorKind::Overrun));
                    one(bus).transfer(_, [2]).answers(|read, write| { read.copy_from_slice(write); Ok(()) });
                }
                let mut read = [0];
                assert_eq!($finish(two_wire.write(7, &[1])), Ok(()));
                assert_eq!($finish(device.write(&[1])), Err(spi::ErrorKind::Overrun));
                assert_eq!(($finish(bus.transfer(&mut read, &[2])), read), (Ok(()), [2]));
            }
        }
    };
}

buses!(blocking: embedded_hal, std::convert::identity);
buses!(asynchronous: embedded_hal_async, block_on, async);
