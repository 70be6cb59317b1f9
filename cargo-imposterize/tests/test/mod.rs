mod faults;
mod layouts;
mod order;
mod reports;
mod selection;
mod suites;
