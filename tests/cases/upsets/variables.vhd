-- Registers that are variables, ports of the top, bits and whole integers.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity variables is
  port (clk, rst, d : in std_logic; y : out unsigned(1 downto 0); late, sign : out std_logic);
end entity;

architecture rtl of variables is
  signal whole : integer := 0;
begin
  counting : process (clk, rst)
    variable total : unsigned(1 downto 0);
  begin
    if rst = '1' then
      total := "00";
      y <= "00";
    elsif rising_edge(clk) then
      total := total + 1;
      y <= total;
    end if;
  end process;

  process (clk)
    variable was : bit;
  begin
    if rising_edge(clk) then
      late <= to_stdulogic(was);
      was := to_bit(d);
      if d = '1' then whole <= -7; else whole <= 5; end if;
    end if;
  end process;
  sign <= '1' when whole < 0 else '0';
end architecture;
