<additional>
    <poly id="block-0-0" type="building" fill="1" shape="12,12 138,12 138,138 12,138"/>
    <poly id="block-0-150" type="building" fill="1" shape="12,162 138,162 138,288 12,288"/>
    <poly id="block-0-300" type="building" fill="1" shape="12,312 138,312 138,438 12,438"/>
    <poly id="block-0-450" type="building" fill="1" shape="12,462 138,462 138,588 12,588"/>
    <poly id="block-150-0" type="building" fill="1" shape="162,12 288,12 288,138 162,138"/>
    <poly id="block-150-150" type="building" fill="1" shape="162,162 288,162 288,288 162,288"/>
    <poly id="block-150-300" type="building" fill="1" shape="162,312 288,312 288,438 162,438"/>
    <poly id="block-150-450" type="building" fill="1" shape="162,462 288,462 288,588 162,588"/>
    <poly id="block-300-0" type="building" fill="1" shape="312,12 438,12 438,138 312,138"/>
    <poly id="block-300-150" type="building" fill="1" shape="312,162 438,162 438,288 312,288"/>
    <poly id="block-300-300" type="building" fill="1" shape="312,312 438,312 438,438 312,438"/>
    <poly id="block-300-450" type="building" fill="1" shape="312,462 438,462 438,588 312,588"/>
    <poly id="block-450-0" type="building" fill="1" shape="462,12 588,12 588,138 462,138"/>
    <poly id="block-450-150" type="building" fill="1" shape="462,162 588,162 588,288 462,288"/>
    <poly id="block-450-300" type="building" fill="1" shape="462,312 588,312 588,438 462,438"/>
    <poly id="block-450-450" type="building" fill="1" shape="462,462 588,462 588,588 462,588"/>
</additional>
