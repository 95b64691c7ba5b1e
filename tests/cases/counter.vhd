library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counter is
  generic (BITS : positive := 4; STEP : natural := 1);
  port (clk, rst, enable : in std_logic; count : out unsigned(BITS-1 downto 0); wrapped : out std_logic);
end entity;

architecture rtl of counter is
  signal total : unsigned(BITS downto 0);
begin
  process (clk) begin
    if rising_edge(clk) then
      if rst = '1' then
        total <= (others => '0');
      elsif enable = '1' then
        total <= ('0' & total(BITS-1 downto 0)) + STEP;
      end if;
    end if;
  end process;
  count <= total(BITS-1 downto 0);
  wrapped <= total(BITS);
end architecture;
