-- The constructs that a voter may use, among them those that GHDL 2.0 writes as wrong Verilog.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity operators is
  port (
    input, b : in std_logic_vector(7 downto 0);
    s : in std_logic_vector(1 downto 0);
    output, shifted, size, quotient, rest, least, product, turned, changed : out std_logic_vector(7 downto 0);
    wide : out std_logic_vector(39 downto 0);
    picked : out std_logic_vector(1 downto 0);
    reg, below, looked_up : out std_logic);
end entity;

architecture rtl of operators is
  type pairs is array (0 to 3) of std_logic_vector(1 downto 0);
  constant table : std_logic_vector(0 to 3) := "0111";
  signal words : pairs;
  signal divisor : signed(7 downto 0);
begin
  with s select output <= input when "00", b when "01", x"a5" when others;
  with s select reg <= '1' when "11", input(0) when "10", '0' when others;
  divisor <= signed(b(7 downto 1) & '1');
  shifted <= std_logic_vector(shift_right(signed(input), to_integer(unsigned(s))));
  size <= std_logic_vector(abs signed(input));
  quotient <= std_logic_vector(signed(input) / divisor);
  rest <= std_logic_vector(signed(input) rem divisor);
  least <= std_logic_vector(minimum(signed(input), signed(b)));
  product <= std_logic_vector(signed(input(3 downto 0)) * signed(b(3 downto 0)));
  turned <= std_logic_vector(rotate_left(unsigned(input), 3));
  wide <= x"123456789a" xor std_logic_vector(resize(signed(input), 40));
  below <= '1' when signed(input) < -3 else '0';
  looked_up <= table(to_integer(unsigned(s)));
  words <= (input(7 downto 6), input(5 downto 4), input(3 downto 2), input(1 downto 0));
  picked <= words(to_integer(unsigned(s)));
  process (input, s, b) begin
    changed <= input;
    changed(to_integer(unsigned(s)) + 2) <= b(0);
  end process;
end architecture;
