mod catalogue;
mod mutations;
mod textbook;
mod traces;
